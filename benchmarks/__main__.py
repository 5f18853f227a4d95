"""Runs the suites, and prints each line's rows as soon as they are known."""

import sys

from benchmarks.options import read_options
from benchmarks.records import RunRecord, save
from benchmarks.tables import run_row, suite_heading, totals
from taktline.model.errors import InputError


def main() -> int:
    """Returns 1 if a run had an error, and 2 if a line could not be read."""
    options = read_options()
    exit_code = 0
    for cases in options.suites:
        print(
            suite_heading(options.comparison.title(cases[0]), cases[0].asks_for_cycle), flush=True
        )
        runs: list[RunRecord] = []
        for case in cases:
            try:
                new = options.comparison.run_case(case)
            except InputError as error:
                print(error, file=sys.stderr)
                exit_code = 2
                continue
            runs += new
            for run in new:
                print(run_row(run), flush=True)
            if options.save:
                save(new, options.save)
        print(totals(runs), flush=True)
        if any(run.errors for run in runs):
            exit_code = exit_code or 1
    return exit_code


if __name__ == "__main__":
    sys.exit(main())
