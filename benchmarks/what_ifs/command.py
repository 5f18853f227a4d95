"""Runs some trials, and prints each result as soon as it is known."""

import argparse
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import benchmarks.warm  # noqa: F401
from benchmarks.options import verifier_beside
from benchmarks.suites import known_suites
from benchmarks.tables import MarkdownTable
from benchmarks.what_ifs.runner import TargetResult, TrialRunner

Trial = Callable[[TrialRunner], Iterator[TargetResult]]


def run_trials(module: str, trials: Mapping[str, Trial]) -> int:
    """Returns 1 if a target is missed."""
    parser = argparse.ArgumentParser(
        prog=f"python -m {module}", description="Exits with 1 if a target is missed."
    )
    parser.add_argument("trials", nargs="*", metavar="TRIAL", help=f"of {', '.join(trials)}")
    parser.add_argument("--lines", type=Path, metavar="FOLDER", help="as for the benchmark")
    parser.add_argument("--seed", type=int, default=0, metavar="K")
    parser.add_argument(
        "--peer", action="store_true", help="also run a trial's peer, if it has one"
    )
    given = parser.parse_args()
    if unknown := [name for name in given.trials if name not in trials]:
        parser.error(f'"{unknown[0]}" is not among the trials: {", ".join(trials)}')

    runner = TrialRunner(
        known_suites(given.lines), verifier_beside(given.lines), given.seed, given.lines, given.peer
    )
    table = MarkdownTable("Trial".ljust(10), "Case".ljust(17), "Target", "Figures")
    print(table.heading())
    missed = False
    for name in given.trials or trials:
        for case, figures, met in trials[name](runner):
            print(table.row(name, case, "met" if met else "MISSED", figures), flush=True)
            missed |= not met
    return int(missed)
