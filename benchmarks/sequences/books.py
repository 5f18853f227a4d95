"""The books of the trials, and their costs."""

import csv
import subprocess
import sys
from collections.abc import Iterator
from copy import copy
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import taktline
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Sequence, Solution


def published_cars(lines: Path, suite: str) -> Iterator[tuple[str, Line, int]]:
    """The name, the line and the fewest published faults of each problem in `cars/SUITE`."""
    for row in csv.DictReader((lines / "published.csv").read_text().splitlines()):
        if (file := Path(row["file"])).parts[:2] == ("cars", suite):
            yield file.stem, taktline.read_line(lines / file), int(row["best"])


def larger_book(line: Line, times: int) -> Line:
    """Each further order has the options of one listed order or another, so nearly all differ.

    Each round deals every option out anew among the orders of a model, which keeps its share.
    """
    larger, random = copy(line), Random(0)
    options = sorted({option for order in line.orders for option in order.options})
    for number in range(1, times):
        for model in sorted({order.model for order in line.orders}):
            own = [order for order in line.orders if order.model == model]
            new = [larger.orders.add(id=f"{order.id}-{number}", model=model) for order in own]
            for option in options:
                for order in random.sample(new, sum(option in each.options for each in own)):
                    order.options.append(option)
    return larger


def costed(line: Line, balance: Balance, orders: list[str], verifier: Path | None) -> Sequence:
    """By `check`. Raises AssertionError if `orders.py`, beside the verifier, has other costs."""
    solution = Solution(balance=balance, sequence=Sequence(orders=orders))
    result = taktline.check(line, solution)
    assert result.valid, f"{line.name}: {result.violations[0].message}"
    if verifier and (script := verifier.with_name("orders.py")).is_file():
        with TemporaryDirectory() as folder:
            files = Path(folder, "line.json"), Path(folder, "solution.json")
            taktline.write_line(line, files[0])
            taktline.write_solution(solution, files[1])
            said = subprocess.check_output([sys.executable, script, *files], text=True)
        *overload, faults = (float(row.split()[-1]) for row in said.splitlines())
        costs = result.sequence.spacing_faults, result.sequence.overload
        assert (faults, sum(overload)) == costs, f"{line.name}: {script.name} says {said}"
    return result.sequence
