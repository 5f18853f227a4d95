"""Runs the trials, and prints each result as soon as it is known."""

import argparse
import sys
from pathlib import Path

import benchmarks.warm  # noqa: F401
from benchmarks.options import verifier_beside
from benchmarks.suites import known_suites
from benchmarks.tables import MarkdownTable
from benchmarks.what_ifs.runner import TrialRunner
from benchmarks.what_ifs.trials import TRIALS


def main() -> int:
    """Returns 1 if a target is missed."""
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.what_ifs", description="Exits with 1 if a target is missed."
    )
    parser.add_argument("trials", nargs="*", metavar="TRIAL", help=f"of {', '.join(TRIALS)}")
    parser.add_argument("--lines", type=Path, metavar="FOLDER", help="as for the benchmark")
    parser.add_argument("--seed", type=int, default=0, metavar="K")
    given = parser.parse_args()
    if unknown := [name for name in given.trials if name not in TRIALS]:
        parser.error(f'"{unknown[0]}" is not among the trials: {", ".join(TRIALS)}')

    runner = TrialRunner(known_suites(given.lines), verifier_beside(given.lines), given.seed)
    table = MarkdownTable("Trial".ljust(10), "Case".ljust(17), "Target", "Figures")
    print(table.heading())
    missed = False
    for name in given.trials or TRIALS:
        for case, figures, met in TRIALS[name](runner):
            print(table.row(name, case, "met" if met else "MISSED", figures), flush=True)
            missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
