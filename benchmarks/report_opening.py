"""Times how long the report of a 300-station line takes to write, and to open in Chromium."""

import shutil
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

import taktline
from benchmarks.tables import MarkdownTable
from taktline.clients.python.reports import write_report

LINE = Path(__file__).parent / "lines" / "plants" / "plant-300.json.xz"
SEARCH_SECONDS = 10
REPEATS = 5
OFFLINE = [
    "--disable-background-networking", "--disable-component-update", "--disable-sync",
    "--disable-quic", "--disable-gpu", "--no-first-run",
]  # fmt: skip
# The second frame begins only when the first has been painted.
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def main() -> None:
    """Solves the line, writes its page, and prints the median times of several visits."""
    chromium = shutil.which("chromium") or sys.exit("This benchmark needs chromium on the PATH.")
    line = taktline.read_line(LINE)
    solution = taktline.solve(line, time_limit=SEARCH_SECONDS)
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        page = Path(folder, "plant.html")
        began = time.perf_counter()
        write_report(line, solution, page)
        writing = time.perf_counter() - began
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        visits = [_visit(browser, page, line.tasks[-1].id) for _ in range(REPEATS)]
        opening, finding = map(median, zip(*visits, strict=True))

        table = MarkdownTable(
            f"{line.name}, {page.stat().st_size / 1e6:.1f} MB".ljust(36), " Seconds"
        )
        print(table.heading())
        print(table.row("Check the balance and write the page", f"{writing:.2f}"))
        print(table.row("Open it, until it is painted", f"{opening:.2f}"))
        print(table.row("Find a task and show its station", f"{finding:.2f}"))


def _visit(browser: Browser, page: Path, task: str) -> tuple[float, float]:
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        tab = context.new_page()
        began = time.perf_counter()
        tab.goto(page.as_uri())
        tab.evaluate(_PAINTED)
        opened = time.perf_counter()
        tab.keyboard.press("/")
        tab.keyboard.insert_text(task)
        tab.keyboard.press("Enter")
        tab.evaluate(_PAINTED)
        return opened - began, time.perf_counter() - opened


if __name__ == "__main__":
    main()
