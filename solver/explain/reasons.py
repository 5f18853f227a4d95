"""The proofs that take no search, in the user's words and with the tasks that they rest on."""

import numpy as np

from taktline.model.bounds.workers import RESTRICTIONS, stretches
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Problem, leaders
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import EmptyRangeError
from taktline.solver.explain.suspects import with_causes, with_delayers


def worded(proof: InfeasibleError) -> InfeasibleError:
    """The proof with a reason and suspects, which one from the blocks' ranges does not yet have."""
    if not (isinstance(proof, EmptyRangeError) and proof.names):
        return proof
    if proof.problem.first.max() >= proof.problem.stations:
        return _off_the_end(proof.problem, proof.names)
    return _squeezed_out(proof.problem, proof.names)


def refuse_overload(problem: Problem, names: Names, bound: int) -> None:
    """Raises InfeasibleError where the line, or a stretch of it, has too few places."""
    if problem.open_ended or not problem.features <= RESTRICTIONS:
        return
    places = np.concatenate(([0], np.cumsum(problem.places)))
    if bound > places[-1]:
        raise InfeasibleError(
            f"the work needs at least {bound} workers, "
            f"but the stations have places for {places[-1]}"
        )
    for begin, end, workers in stretches(problem):
        if (short := np.flatnonzero(workers > places[end] - places[begin:end])).size:
            first = begin + int(short[-1])
            inside = np.flatnonzero((problem.first >= first) & (problem.last < end))
            where = f'at station "{names.station(first)}"'
            if end - first > 1:
                where = f'from station "{names.station(first)}" to "{names.station(end - 1)}"'
            raise InfeasibleError(
                f"{names.tasks(inside)} can only be done {where}, and need at least "
                f"{workers[short[-1]]} workers; there are places for {places[end] - places[first]}",
                names.ids(with_causes(problem, inside)),
            )


def _squeezed_out(problem: Problem, names: Names) -> InfeasibleError:
    stuck = np.flatnonzero(problem.last < problem.first)[-1:]
    return InfeasibleError(
        f"no station can take {names.tasks(stuck)}: the work that must come before "
        "leaves too little of the line for the work that must come after",
        names.ids(with_causes(problem, stuck)),
    )


def _off_the_end(problem: Problem, names: Names) -> InfeasibleError:
    block = int(np.argmax(problem.first >= problem.stations))
    suspects = names.ids(with_delayers(problem, [block]))
    return InfeasibleError(_why_no_station(problem, block, names), suspects)


def _why_no_station(problem: Problem, block: int, names: Names) -> str:
    first = problem.first
    leader = leaders(problem.same_station, problem.blocks)
    group = np.flatnonzero(leader == leader[block])
    if problem.open_ended:
        return f"{names.tasks(group)} must share a station, and cannot all be done in one cycle"
    sites = problem.sites.take(group[:1]).items
    final = sites[-1] if sites.size else np.flatnonzero(problem.places)[-1]
    reason = (
        f"{names.tasks(group)}{', which must share a station,' if len(group) > 1 else ''} "
        f'must be done by station "{names.station(final)}", but there is not enough time'
    )
    before = np.setdiff1d(problem.predecessors.take(group).items, group)
    if not before.size:
        return reason
    latest = before[first[before].argmax()]
    return (
        f"{reason} after {names.tasks([latest])}, "
        f'which cannot be before station "{names.station(first[latest])}"'
    )
