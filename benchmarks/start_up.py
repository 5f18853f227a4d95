"""Times a small solve as a user meets it: with an empty cache, during the compile, and after it."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.tables import MarkdownTable

REPEATS = 5
TEN_TASKS = {
    "cycle_time": 20,
    "max_workers_per_station": 2,
    "tasks": [
        {"id": f"T{row}", "duration": duration, "predecessors": [f"T{row // 2}"] if row else []}
        for row, duration in enumerate([6, 9, 4, 12, 7, 11, 3, 8, 14, 5])
    ],
}
COMMAND = ("-m", "taktline")
PROGRAM = "import sys, taktline; taktline.solve(taktline.read_line(sys.argv[1]))"


def main() -> None:
    """Prints the times of the command and of a Python program, each with a cache of its own."""
    table = MarkdownTable(
        "Ten tasks".ljust(12), "Empty cache, s", "Compiling, s", "Warm, s", "Empty / warm"
    )
    print(table.heading())
    with TemporaryDirectory() as folder:
        line = Path(folder, "line.json")
        line.write_text(json.dumps(TEN_TASKS))
        for name, program in (("command line", (*COMMAND, "solve")), ("Python", ("-c", PROGRAM))):
            solve, cache = (*program, str(line)), Path(folder, name)
            empty, compiling = _seconds(solve, cache), _seconds(solve, cache)
            _seconds((*COMMAND, "warm-up"), cache)
            warm = median(_seconds(solve, cache) for _ in range(REPEATS))
            figures = (f"{figure:.2f}" for figure in (empty, compiling, warm, empty / warm))
            print(table.row(name, *figures), flush=True)

        table = MarkdownTable("Command".ljust(36), " Seconds")
        print(f"\n{table.heading()}")
        for name, flag, repeats in (
            ("`warm-up`, empty cache", "warm-up", 1),
            ("`--help`", "--help", REPEATS),
        ):
            seconds = median(_seconds((*COMMAND, flag), Path(folder)) for _ in range(repeats))
            print(table.row(name, f"{seconds:.2f}"), flush=True)


def _seconds(arguments: tuple[str, ...], cache: Path) -> float:
    """Until the process has ended and its pipes are closed."""
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, *arguments],
        env=os.environ | {"TAKTLINE_CACHE": str(cache)},
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - began


if __name__ == "__main__":
    main()
