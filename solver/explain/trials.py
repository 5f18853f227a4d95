"""Whether a line has a balance at all, asked with little work, of the many parts of a conflict."""

from collections.abc import Iterator, Sequence

import numpy as np

from taktline.model.bounds.workers import lower_bound
from taktline.model.budget import Budget
from taktline.model.compile import compile_line
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Feature, Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import FEW_CHOICES, choices
from taktline.model.valid_line import ValidLine
from taktline.solver.explain.crowding import crowds
from taktline.solver.explain.reasons import refuse_overload, shortage, worded
from taktline.solver.explain.suspects import with_causes
from taktline.solver.explain.tuning import QUICK, SMALL_LINE
from taktline.solver.garbage import collection_paused
from taktline.v1.line_pb2 import Line


@collection_paused()
def has_balance(line: Line, work: float, budget: Budget) -> bool | None:
    """Whether the line has a balance, or None if so much work does not settle that.

    With no work, only the bounds are asked.
    """
    if not line.tasks:
        return True
    try:
        problem, _ = _bounded(ValidLine(line))
    except InfeasibleError:
        return False
    if not work:
        return None
    from taktline.exact.cpsat.feasibility import can_place

    settled = True
    for blocks in [*_groups(problem), *crowds(problem)]:
        if budget.stopped():
            return None
        if (placed := can_place(problem, blocks, work, budget)) is False:
            return False
        settled &= bool(placed)
    # Each group can have a station to itself, unless it needs a detour or another's copies.
    linking = {Feature.TRANSITIONS, Feature.COPIES, Feature.PEOPLE, Feature.U_SHAPE}
    if problem.open_ended and not problem.features & linking:
        return settled or None
    return can_place(problem, np.arange(problem.blocks), work, budget)


def find_suspects(line: ValidLine, work: float, budget: Budget) -> Sequence[str]:
    """A few tasks that cannot be balanced, if there are such among those with little choice."""
    try:
        problem, names = _bounded(line)
    except InfeasibleError as proof:
        return worded(proof).tasks
    from taktline.exact.cpsat.feasibility import can_place, culprits

    stations = choices(problem)
    confined = (np.flatnonzero(stations <= most) for most in FEW_CHOICES)
    for blocks in [*_groups(problem), *crowds(problem), *confined]:
        if budget.stopped() or len(blocks) == problem.blocks:
            break
        if can_place(problem, blocks, work, budget) is False:
            return names.ids(with_causes(problem, culprits(problem, blocks, work, budget)))
    return ()


def refuted_crowd(problem: Problem) -> list[int]:
    """Some blocks that are proven not to fit the few stations that they are tied to, if any.

    The search would take long to come upon them in a large line, and is quick in a small one.
    """
    for blocks in crowds(problem) if problem.blocks > SMALL_LINE else ():
        from taktline.exact.cpsat.feasibility import can_place

        if can_place(problem, blocks, QUICK, Budget()) is False:
            return list(blocks)
    return []


def _bounded(line: ValidLine) -> tuple[Problem, Names]:
    problem, names = compile_line(line)
    bound = lower_bound(problem) if problem.roster or not problem.open_ended else 0
    refuse_overload(problem, names, bound)
    if problem.roster and (proof := shortage(problem, names, line)):
        raise proof
    if bound > problem.most_workers:
        raise InfeasibleError
    return problem, names


def _groups(problem: Problem) -> Iterator[Ints]:
    return (np.array(group, np.int64) for group in problem.same_station.rows())
