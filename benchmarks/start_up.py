"""Times the command as a user meets it: the first run, which compiles, and those after."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.tables import Table

REPEATS = 5
TEN_TASKS = {
    "cycle_time": 20,
    "max_workers_per_station": 2,
    "tasks": [
        {"id": f"T{row}", "duration": duration, "predecessors": [f"T{row // 2}"] if row else []}
        for row, duration in enumerate([6, 9, 4, 12, 7, 11, 3, 8, 14, 5])
    ],
}


def main() -> None:
    table = Table("Command".ljust(36), " Seconds")
    print(table.heading())
    with TemporaryDirectory() as folder:
        line = Path(folder, "line.json")
        line.write_text(json.dumps(TEN_TASKS))
        for name, arguments, repeats in (
            ("`solve`, ten tasks, first run", ["solve", str(line)], 1),
            ("`solve`, ten tasks", ["solve", str(line)], REPEATS),
            ("`--help`", ["--help"], REPEATS),
        ):
            seconds = median(_timed(arguments, cache=folder) for _ in range(repeats))
            print(table.row(name, f"{seconds:.2f}"), flush=True)


def _timed(arguments: list[str], cache: str) -> float:
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "taktline", *arguments],
        env=os.environ | {"TAKTLINE_CACHE": cache},
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - began


if __name__ == "__main__":
    main()
