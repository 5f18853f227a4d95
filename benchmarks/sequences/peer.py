"""The usual CP-SAT model of a sequence: a Boolean for each kind of order at each position.

It gets Taktline's kinds and its list of the workers who matter, and the orders as listed as a hint.
"""

from collections.abc import Iterator
from time import monotonic
from typing import NamedTuple

import numpy as np
from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, IntVar, LinearExpr

from taktline.model.problem.lists import Ints
from taktline.model.sequences.problem import (
    Overruns,
    SpacingRules,
    kinds_of,
    orders_of,
    sequence_problem,
)
from taktline.model.sequences.rounds import rounds_of
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance

MOST_TERMS = 20_000_000
"""Positions, times kinds, times workers. Merely building a larger model takes minutes."""
SEARCH_WORKERS = 8
"""With fewer, CP-SAT leaves out its local searches, and does far worse even on two cores."""

Launches = list[list[IntVar]]
"""By position and kind."""


class PeerResult(NamedTuple):
    """The seconds leave out the building of the model."""

    orders: list[str]
    seconds: float
    verdict: str


def peer_sequence(line: Line, balance: Balance, seconds: float, seed: int) -> PeerResult:
    """The orders are empty if it has found no sequence."""
    valid = validate(line, needs_cycle=False, needs_tasks=False)
    problem = sequence_problem(valid, rounds_of(valid, balance))
    if problem.cars * problem.overruns.times.size > MOST_TERMS:
        return PeerResult([], 0.0, "too large")
    model = CpModel()
    launches = _launches(model, problem.counts, kinds_of(valid.book, valid.book.listed))
    faults = LinearExpr.sum(list(_faults(model, launches, problem.spacing)))
    overloads = list(_overloads(model, launches, problem.overruns))
    most_overload = sum(most for _, most in overloads)
    model.minimize((most_overload + 1) * faults + LinearExpr.sum([each for each, _ in overloads]))

    solver, began = CpSolver(), monotonic()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers, solver.parameters.random_seed = SEARCH_WORKERS, seed
    if (status := solver.solve(model)) not in (OPTIMAL, FEASIBLE):
        return PeerResult([], monotonic() - began, "none")
    kinds = np.array([[solver.value(each) for each in row] for row in launches]).argmax(axis=1)
    verdict = "proven" if status == OPTIMAL else "not proven"
    return PeerResult(orders_of(valid.book, kinds), monotonic() - began, verdict)


def _launches(model: CpModel, counts: Ints, hint: Ints) -> Launches:
    launches = [[model.new_bool_var("") for _ in counts] for _ in hint]
    for row, hinted in zip(launches, hint.tolist(), strict=True):
        model.add_exactly_one(row)
        for kind, launch in enumerate(row):
            model.add_hint(launch, kind == hinted)
    for column, count in zip(zip(*launches, strict=True), counts.tolist(), strict=True):
        model.add(LinearExpr.sum(column) == count)
    return launches


def _faults(model: CpModel, launches: Launches, rules: SpacingRules) -> Iterator[LinearExpr]:
    for at_most, out_of, weight, marks, before in zip(
        *(own.tolist() for own in rules), strict=True
    ):
        run = [*before, *(model.new_bool_var("") for _ in launches)]
        for mark, row in zip(run[len(before) :], launches, strict=True):
            model.add(mark == LinearExpr.weighted_sum(row, marks))
        for end in range(max(out_of, len(before) + 1), len(run) + 1):
            excess = model.new_int_var(0, out_of - at_most, "")
            model.add(LinearExpr.sum(run[end - out_of : end]) <= at_most + excess)
            yield weight * excess


def _overloads(
    model: CpModel, launches: Launches, overruns: Overruns
) -> Iterator[tuple[IntVar, int]]:
    """Each worker's on each workpiece, with the most that it can be."""
    unit = int(np.gcd.reduce(overruns.times, axis=None, initial=np.gcd.reduce(overruns.drifts)))
    for times, drift, copies in zip(overruns.times.T, *overruns[1:3], strict=True):
        steps, most = (times // unit).tolist(), int(drift // unit)
        late: list[IntVar | int] = [0] * copies
        for row in launches:
            late.append(model.new_int_var(0, most, ""))
            overload = model.new_int_var(0, most, "")
            model.add(
                late[-1] + overload >= late[-1 - copies] + LinearExpr.weighted_sum(row, steps)
            )
            yield overload, most
