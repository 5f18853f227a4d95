"""Prints the tables of saved runs, and draws their plot."""

import argparse
from fnmatch import fnmatch
from importlib.util import find_spec
from pathlib import Path

from benchmarks.records import load
from benchmarks.tables import run_row, suite_heading, totals


def main() -> None:
    """Reads the files that the arguments name, and prints a table for each suite."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.report", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="written by --save")
    parser.add_argument("--only", action="append", metavar="GLOB", help="lines to keep; repeatable")
    parser.add_argument("--totals", action="store_true", help="leave out the single runs")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="workers against time")
    options = parser.parse_args()
    if options.plot and not find_spec("matplotlib"):
        parser.error("--plot needs matplotlib: pip install -e '.[benchmark]'")
    try:
        runs = [run for file in options.files for run in load(file)]
    except (OSError, ValueError, TypeError, KeyError) as error:
        parser.error(f"cannot read the saved runs: {error}")
    runs = [run for run in runs if any(fnmatch(run.line, glob) for glob in options.only or ["*"])]
    if not runs:
        parser.error("there are no such runs")

    for suite in dict.fromkeys(run.suite for run in runs):
        own = [run for run in runs if run.suite == suite]
        if options.totals:
            print(f"\n## {suite}")
        else:
            lines = list(dict.fromkeys(run.line for run in own))
            by_line = sorted(own, key=lambda run: lines.index(run.line))
            print(
                suite_heading(suite, bool(own[0].settings.crew)), *map(run_row, by_line), sep="\n"
            )
        print(totals(own))
    if options.plot:
        from benchmarks.plot import draw

        draw(runs, options.plot)


if __name__ == "__main__":
    main()
