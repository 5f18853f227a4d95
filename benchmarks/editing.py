"""Times the editor on plants in Chromium: opening, drops, and repairs after a move."""

import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, Page, sync_playwright

import taktline
from benchmarks.report_opening import LINES, OFFLINE
from benchmarks.tables import MarkdownTable
from taktline.clients.editor.editing.board import Board, Inspector
from taktline.clients.editor.editing.targets import Target, targets
from taktline.model.validation import validate

SEARCH_SECONDS, DROPS, REPAIRS = 10, 40, 20
_TABLE = MarkdownTable("Case".ljust(52), " Median", "    95%", "   Most")
# The clock runs from the pointer's release until the frame after the new page has been painted.
_WATCH_DROP = """() => { window.dropped = new Promise(done => addEventListener("pointerup", () => {
  const began = performance.now();
  const watch = new MutationObserver(() => {
    if (document.body.dataset.asking !== "0") return;
    watch.disconnect();
    requestAnimationFrame(() => setTimeout(() => done(performance.now() - began)));
  });
  watch.observe(document.body, { attributeFilter: ["data-asking"] });
}, { once: true, capture: true })); }"""


def main() -> None:
    """Solves each line briefly, and then edits that balance as a planner would."""
    chromium = shutil.which("chromium") or sys.exit("This benchmark needs chromium on the PATH.")
    print(_TABLE.heading())
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        for name in ("floors/floor-100", "floors/floor-300", "plants/plant-300"):
            [path] = LINES.glob(f"{name}.json*")
            line = taktline.read_line(path)
            solution = taktline.solve(line, time_limit=SEARCH_SECONDS)
            board = Board.of(Inspector(validate(line)), solution.balance)
            with _editing(browser, path, solution) as page:
                _time_drops(page, board, line.name)
                _time_repairs(page, board, line.name)


@contextmanager
def _editing(browser: Browser, path: Path, solution: taktline.Solution) -> Iterator[Page]:
    with TemporaryDirectory() as folder:
        taktline.write_solution(solution, balance := Path(folder, "balance.json"))
        words = ["edit", path, "--from", balance, "--no-open", "--data", folder]
        page, began = browser.new_page(viewport={"width": 1440, "height": 900}), time.monotonic()
        command = [sys.executable, "-m", "taktline", *map(str, words)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as editor:
            try:
                assert editor.stdout
                page.goto(editor.stdout.readline().decode().strip())
                page.locator("#chart [data-task]").first.wait_for()
                _row(
                    f"{path.name.partition('.')[0]}: command to chart, s",
                    [time.monotonic() - began],
                )
                yield page
            finally:
                page.close()
                editor.kill()


def _overfilling(board: Board, random: Random) -> tuple[str, Target]:
    """A task, and a worker of a neighbouring station who may take it but has no room for it."""
    stations = sorted(board.stations, key=lambda station: board.line.position(station) or 0)
    while True:
        at = random.randrange(len(stations) - 1)
        source, target = random.sample(stations[at : at + 2], 2)
        task = random.choice(board.stations[source]).task
        tried = targets(board, board.with_chains([task]), [target])
        full = [each for each in tried if each.answer == "may"]
        if full and board.line.duration[task] > board.line.cycle / 50:
            return task, random.choice(full)


def _drop(page: Page, board: Board, random: Random) -> float:
    """Drags a task with the mouse. Returns the milliseconds from the drop to the new page."""
    task, (spot, *_) = _overfilling(board, random)
    bar = page.locator(f'#chart [data-task="{board.line.columns.row[task]}"]')
    bar.evaluate("bar => bar.closest('.post').scrollIntoView({block: 'center'})")
    seat = page.locator(f'[data-station="{spot.station}"] [data-worker="{spot.worker}"]')
    bar.hover(force=True)
    page.mouse.down()
    seat.evaluate("seat => seat.scrollIntoView({block: 'center'})")
    seat.hover(force=True)
    seat.and_(page.locator(".aimed")).wait_for()
    page.evaluate(_WATCH_DROP)
    page.mouse.up()
    return float(page.evaluate("window.dropped"))


def _undo(page: Page) -> None:
    page.locator("#bar .undo").click()
    page.locator("#bar .undo:disabled").wait_for()


def _time_drops(page: Page, board: Board, name: str) -> None:
    random, times = Random(0), []
    for _ in range(DROPS):
        times.append(_drop(page, board, random))
        _undo(page)
    _row(f"{name}: drop to painted page, ms", times)


def _time_repairs(page: Page, board: Board, name: str) -> None:
    random, times, moves, added = Random(1), list[float](), [], 0
    workers = page.locator(".key-figures dd").first
    before = workers.inner_text().split()[0]
    while len(times) < REPAIRS:
        _drop(page, board, random)
        if page.locator('#verdict[data-valid="false"]').count():
            began = time.monotonic()
            page.locator('#bar [data-do="repair"]').click()
            page.locator("#proposal, #failure").wait_for()
            times.append(time.monotonic() - began)
            is_found = page.locator("#proposal").count()
            moves.append(page.locator("#chart .proposed").count() if is_found else float("inf"))
            added += workers.inner_text().split()[0] != before
            page.locator('#side [data-do="settle"]').last.click()
        _undo(page)
    _row(f"{name}: Repair to proposal, s", times)
    _row(f"{name}: further moves ({added} of {REPAIRS} change the crew)", moves)


def _row(case: str, values: list[float]) -> None:
    high = quantiles(values, n=20, method="inclusive")[-1] if values[1:] else values[0]
    print(_TABLE.row(case, *(f"{each:.3g}" for each in (median(values), high, max(values)))))


if __name__ == "__main__":
    main()
