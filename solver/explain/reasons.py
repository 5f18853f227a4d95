"""The proofs that take no search, in the user's words and with the tasks that they rest on."""

import numpy as np

from taktline.model.bounds.workers import RESTRICTIONS, stretches
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Problem
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import EmptyRangeError
from taktline.solver.explain.suspects import with_causes, with_delayers


def worded(proof: InfeasibleError) -> InfeasibleError:
    """The proof with a reason and suspects, which one from the blocks' ranges does not yet have."""
    if not (isinstance(proof, EmptyRangeError) and proof.names):
        return proof
    problem, names = proof.problem, proof.names
    if (late := np.flatnonzero(problem.first >= problem.stations)[:1]).size:
        stuck, suspects = late, with_delayers(problem, late)
    else:
        stuck = np.flatnonzero(problem.last < problem.first)[-1:]
        suspects = with_causes(problem, stuck)
    reason = f"no station can take {names.tasks(stuck)}, given the work before, beside and after"
    return InfeasibleError(reason, names.ids(suspects))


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
