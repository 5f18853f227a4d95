"""Times how long the reports of 300-station lines take to write, and to open in Chromium."""

import shutil
import sys
import time
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

import taktline
from benchmarks.tables import MarkdownTable
from taktline.clients.python.reports import write_report

LINES = Path(__file__).parent / "lines"
SEARCH_SECONDS = {"plants/plant-300.json.xz": 10, "orders/orders-300.json.xz": 30}
REPEATS = 5
OFFLINE = [
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--disable-quic", "--disable-gpu", "--no-first-run",
]  # fmt: skip
# The second frame begins only when the first has been painted.
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
_OPENED = f"""async () => {{
  const choice = document.getElementById("worker");
  while (choice && !choice.length) await new Promise(done => setTimeout(done));
  await {_PAINTED};
  return Boolean(choice);
}}"""


def main() -> None:
    """Solves each line, writes its page, and prints the median times of several visits."""
    chromium = shutil.which("chromium") or sys.exit("This benchmark needs chromium on the PATH.")
    for name, seconds in SEARCH_SECONDS.items():
        line = taktline.read_line(LINES / name)
        _time_page(chromium, line, taktline.solve(line, time_limit=seconds))


def _time_page(chromium: str, line: taktline.Line, solution: taktline.Solution) -> None:
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = Path(folder, "plant.html")
        began = time.perf_counter()
        write_report(line, solution, page)
        writing = time.perf_counter() - began
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        visits = [_visit(browser, page, line.tasks[-1].id) for _ in range(REPEATS)]
        opening, *choosing, finding = map(median, zip(*visits, strict=True))

        table = MarkdownTable(
            f"{line.name}, {page.stat().st_size / 1e6:.1f} MB".ljust(36), " Seconds"
        )
        print(table.heading())
        print(table.row("Check the balance and write the page", f"{writing:.2f}"))
        print(table.row("Open it, until it is painted", f"{opening:.2f}"))
        for seconds in choosing:
            print(table.row("Chart another worker's lateness", f"{seconds:.2f}"))
        print(table.row("Find a task and show its station", f"{finding:.2f}"), end="\n\n")


def _visit(browser: Browser, page: Path, task: str) -> list[float]:
    """The seconds to open the page, to choose a worker if it has a heat map, and to find a task."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        tab = context.new_page()
        moments = [time.perf_counter()]
        tab.goto(page.as_uri())
        has_map = tab.evaluate(_OPENED)
        moments.append(time.perf_counter())
        if has_map:
            tab.press("#heat-map", "ArrowDown")
            tab.evaluate(_PAINTED)
            moments.append(time.perf_counter())
        tab.keyboard.press("/")
        tab.keyboard.insert_text(task)
        tab.keyboard.press("Enter")
        tab.evaluate(_PAINTED)
        moments.append(time.perf_counter())
        return [end - start for start, end in pairwise(moments)]


if __name__ == "__main__":
    main()
