"""Counts the moves that the whole search weighs in a second, with more and more threads."""

import argparse
import time
from pathlib import Path

import benchmarks.warm  # noqa: F401
import taktline
from benchmarks.tables import MarkdownTable
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.options import ENGINE_CHOICES
from taktline.model.problem import Problem
from taktline.model.valid_line import ValidLine
from taktline.solver.engines.hybrid import hybrid_search
from taktline.solver.search.incumbent import Incumbent


def main() -> None:
    """Prints each line's rate for each number of threads, and its ratio to the first."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.threads", description=__doc__)
    parser.add_argument("lines", nargs="+", type=Path, metavar="LINE")
    parser.add_argument("--threads", nargs="+", type=int, default=[1, 2], metavar="N")
    parser.add_argument("--time-limit", type=float, default=10.0, metavar="SECONDS")
    options = parser.parse_args()
    table = MarkdownTable("Line".ljust(24), " Threads", " Million moves/s", " Ratio")
    print(table.heading())
    for path in options.lines:
        problem, _ = compile_line(ValidLine(taktline.read_line(path)))
        scales = [_rate(problem, threads, options.time_limit) for threads in options.threads]
        for threads, rate in zip(options.threads, scales, strict=True):
            print(table.row(path.name, threads, f"{rate / 1e6:.1f}", f"{rate / scales[0]:.2f}"))


def _rate(problem: Problem, threads: int, seconds: float) -> float:
    began = time.monotonic()
    budget = Budget(began + seconds)
    incumbent = Incumbent(bound=int(problem.duration.sum()) // problem.cycle, most=problem.blocks)
    hybrid_search(ENGINE_CHOICES["hybrid"], problem, incumbent, threads, 0, budget)
    return budget.moves / (time.monotonic() - began)


if __name__ == "__main__":
    main()
