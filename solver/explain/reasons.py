"""The proofs that take no search, in the user's words and with the tasks that they rest on."""

import numpy as np

from taktline.model.bounds.workers import RESTRICTIONS, shortages, stretches
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Feature, Problem
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import EmptyRangeError
from taktline.model.valid_line import ValidLine
from taktline.model.wording import counted, listed, quoted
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
    if problem.open_ended or not problem.features <= RESTRICTIONS | {Feature.U_SHAPE}:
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


def shortage(problem: Problem, names: Names, line: ValidLine) -> InfeasibleError | None:
    """The proof that some work needs more workers than there are people who can do it, if any."""
    for blocks, people, workers in shortages(problem):
        tasks, present = names.ids(blocks), line.staff.present
        if len(people) == len(present):
            need = f"the work needs at least {counted(workers, 'worker')}"
            return InfeasibleError(f"{need}, but {_few(len(people), 'is', 'are')} present", tasks)
        skills = sorted({line.tasks[task].skill for task in tasks} - {""})
        what = f"the {listed('skill', skills)}" if skills else f"someone for {names.tasks(blocks)}"
        who, fixed = counted(workers, "worker"), blocks[(problem.first == problem.last)[blocks]]
        if len(stations := np.unique(problem.first[fixed]).tolist()) == workers:
            who = f"{counted(workers, 'station')} ({quoted(list(map(names.station, stations)))})"
        have = (
            _few(len(people), "has", "have") + " it"
            if skills
            else _few(len(people), "is", "are") + " able"
        )
        named = f": {quoted([present[each] for each in people])}" if people.size else ""
        return InfeasibleError(f"{who} need{'s' * (workers == 1)} {what}, but {have}{named}", tasks)
    return None


def _few(people: int, singular: str, plural: str) -> str:
    return f"only {counted(people, 'person')} {singular if people == 1 else plural}"
