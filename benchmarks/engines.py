"""Prints what each engine adds, from saved runs with `--solvers taktline each-left-out`."""

import argparse
from pathlib import Path

from benchmarks.records import RunRecord, load
from benchmarks.solvers import ABLATIONS
from benchmarks.tables import MarkdownTable

_TABLE = MarkdownTable(
    *("Engine".ljust(20), " Runs", " Turns", " Gains", " Share of work"),
    *(" Balances", " Workers", " Bound", " Proofs", " Work to the same end"),
)


def main() -> None:
    """Prints a row for each engine: its own counts, and what changes when it is left out."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.engines", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="written by --save")
    runs = [run for file in parser.parse_args().files for run in load(file)]
    whole = {_key(run): run for run in runs if run.settings.solver == "taktline"}
    print(_TABLE.heading())
    for solver in ABLATIONS:
        if pairs := [(whole[_key(run)], run) for run in runs if run.settings.solver == solver]:
            print(_row(solver.removeprefix("no-"), pairs))


def _row(engine: str, pairs: list[tuple[RunRecord, RunRecord]]) -> str:
    """Each pair is a run of the whole search in which the engine had a turn, and one without it."""
    turns, gains, work = map(sum, zip(*(run.engines[engine] for run, _ in pairs), strict=True))
    balanced = [(run, less) for run, less in pairs if run.result and less.result]
    proven = [(run, less) for run, less in pairs if run.proven and less.proven]
    with_it, without = (sum(_work(pair[side]) for pair in proven) for side in (0, 1))
    return _TABLE.row(
        *(engine, len(pairs), turns, gains, f"{work / sum(_work(run) for run, _ in pairs):.1%}"),
        f"{sum(bool(less.result) - bool(run.result) for run, less in pairs):+}",
        f"{sum((less.result or 0) - (run.result or 0) for run, less in balanced):+g}",
        f"{sum(less.bound - run.bound for run, less in pairs):+g}",
        f"{sum(less.proven - run.proven for run, less in pairs):+}",
        f"{without / with_it - 1:+.0%}" if with_it else None,
    )


def _key(run: RunRecord) -> tuple[str, str, int]:
    return run.suite, run.line, run.settings.seed


def _work(run: RunRecord) -> float:
    return sum(work for _, _, work in run.engines.values())


if __name__ == "__main__":
    main()
