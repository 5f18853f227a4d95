"""A model for lone workers who are people, which knows their order and no stations.

Precedence then only says who is ahead of whom. That proves far more than numbering the stations.
"""

from collections.abc import Callable
from itertools import combinations, permutations

import numpy as np

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.formula import Formula, Literal, Variable
from taktline.model.problem import Feature, Plan, Problem
from taktline.model.problem.roster import NOBODY
from taktline.model.problem.staffing import times_without_copies

HANDLES = frozenset({Feature.PRECEDENCE, Feature.ZONE_OVERLAP, Feature.PEOPLE})


def are_in_turn(problem: Problem) -> bool:
    """Whether this model is exact for the problem, and not too large."""
    if not problem.roster or problem.is_barred.size or not problem.features <= HANDLES:
        return False
    size = problem.blocks * len(problem.roster.is_available) ** 2
    return problem.open_ended and problem.places[0] == 1 and size <= tuning.MOST_SIZE_IN_TURN


class PeopleInTurn:
    """Writes the model, which minimizes the workers, and reads its solutions."""

    def __init__(self, formula: Formula, problem: Problem, workers: range) -> None:
        self._problem, self._times = problem, times_without_copies(problem)
        fits = self._times <= problem.cycle
        people = range(fits.shape[1])
        self._does = [
            {p: formula.flag(False) for p in np.flatnonzero(own).tolist()} for own in fits
        ]
        self._ahead: dict[tuple[int, int], Literal] = {}
        for one, other in combinations(people, 2):
            self._ahead[one, other] = ahead = formula.flag(False)
            self._ahead[other, one] = ~ahead
        for a, b, c in permutations(people, 3):
            if a < min(b, c):
                formula.at_least_one([self._ahead[b, a], self._ahead[c, b], self._ahead[a, c]])
        sides = [self._sides(formula, own, people) for own in self._does]
        for block, before in enumerate(problem.predecessors.rows()):
            formula.exactly_one(self._does[block].values())
            for other in before:
                for (early, late), (its_early, its_late) in zip(
                    sides[block], sides[other], strict=True
                ):
                    formula.implies(early, [its_early])
                    formula.implies(its_late, [late])
        working = {}
        for person in people:
            load = {
                own[person]: int(self._times[k, person])
                for k, own in enumerate(self._does)
                if person in own
            }
            formula.linear(load, most=problem.cycle)
            working[formula.any_of(list(load))] = 1
        count = formula.integer(workers[0], workers[-1], 0)
        formula.linear(working | {count: -1}, most=0)
        formula.minimize({count: 1})

    def plan(self, value: Callable[[Variable], int]) -> Plan:
        """The plan that a solution stands for."""
        problem, behind = self._problem, np.zeros(self._times.shape[1], np.int64)
        for (_, other), ahead in self._ahead.items():
            behind[other] += value(ahead) if ahead >= 0 else 1 - value(~ahead)
        people = np.full((problem.largest_team, problem.blocks), NOBODY)
        people[0] = [next(p for p, flag in own.items() if value(flag)) for own in self._does]
        station = np.unique(behind[people[0]], return_inverse=True)[1]
        times, start = self._times[np.arange(problem.blocks), people[0]], np.zeros_like(station)
        for at in range(station.max() + 1):
            start[station == at] = np.cumsum(times[station == at]) - times[station == at]
        return problem.plan(station, np.zeros_like(station), start, people=people)

    def _sides(
        self, formula: Formula, does: dict[int, Literal], people: range
    ) -> list[tuple[Literal, Literal]]:
        """For each person: whether a block is theirs or done earlier, and theirs or done later."""
        sides = []
        for person in people:
            early, late = formula.flag(False), formula.flag(False)
            own = {does[person]: -1} if person in does else {}
            formula.linear({early: 1, late: 1, **own}, least=1, most=1)
            for other in does.keys() - {person}:
                for ahead, yes, no in (
                    (self._ahead[other, person], early, late),
                    (self._ahead[person, other], late, early),
                ):
                    formula.at_least_one([~does[other], ~ahead, yes])
                    formula.at_least_one([~does[other], ~ahead, ~no])
            sides.append((early, late))
        return sides
