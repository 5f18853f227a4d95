"""Who does each block, and so how long it takes."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from taktline.exact.cpsat.formula import AbandonedError, Formula, Literal, Terms, Variable
from taktline.model.problem import Plan, Problem
from taktline.model.problem.roster import Roster
from taktline.model.problem.staffing import TooManyTeamsError, able_people, gradings, ways_back

Grading = tuple[int, ...]
"""The grade at each of a block's tasks, of a person or of the slowest in a team."""


class BlockTiming(NamedTuple):
    """What a block takes at one grading."""

    delays: list[int]
    """How much later than with the quickest people each task starts, and the last one ends."""
    square: int
    copies: int


class Teams:
    """For each block, the people who may do it, and the timings that their teams give it."""

    def __init__(self, formula: Formula, problem: Problem, roster: Roster, hint: Plan) -> None:
        self._formula, self._problem, self._roster = formula, problem, roster
        self.by: list[dict[int, Literal]] = []
        """For each block and each person who can do it, whether they are in its team."""
        self.own_delays: list[dict[int, int]] = []
        """For each block, how much longer than the quickest each of those people takes."""
        self.timings: list[dict[Literal, BlockTiming]] = []
        rows = zip(problem.tasks.rows(), able_people(problem), ways_back(problem), strict=True)
        for block, (tasks, is_able, way_back) in enumerate(rows):
            people = np.flatnonzero(is_able)
            grades = roster.table.grades[np.ix_(roster.table.column[tasks], people)].T.tolist()
            own = dict(zip(people.tolist(), map(tuple, grades), strict=True))
            alone = int(problem.duration[block] + way_back)
            self._add_block(tasks, alone, own, hint.people[:, block].tolist())

    def figure(self, block: int, values: list[int]) -> Variable | None:
        """A variable with the value of the block's timing, or None if all values are 0."""
        terms: Terms = dict(zip(self.timings[block], values, strict=True))
        if not any(values):
            return None
        variable = self._formula.integer(0, max(values), self._formula.hinted_sum(terms))
        self._formula.equal(variable, terms)
        return variable

    def _add_block(
        self, tasks: list[int], alone: int, own: dict[int, Grading], hinted: list[int]
    ) -> None:
        formula, most = self._formula, self._problem.most_copies
        try:
            timings = {
                each: self._timing(tasks, alone, each) for each in gradings(own.values(), most)
            }
        except TooManyTeamsError:
            raise AbandonedError from None
        timings = {grading: each for grading, each in timings.items() if each.copies <= most}
        own = {person: grading for person, grading in own.items() if grading in timings}
        by = {person: formula.flag(person in hinted) for person in own}
        if most == 1:
            flags = {
                each: formula.any_of([by[p] for p in own if own[p] == each]) for each in timings
            }
        else:
            slowest = tuple(map(max, zip(*(own[p] for p in hinted if p in own), strict=True)))
            flags = {each: formula.flag(each == slowest) for each in timings}
            self._take_the_slowest(by, own, flags)
        formula.exactly_one(flags.values())
        self.by.append(by)
        self.own_delays.append({person: timings[each].delays[-1] for person, each in own.items()})
        self.timings.append({flags[grading]: each for grading, each in timings.items()})

    def _take_the_slowest(
        self, by: dict[int, Literal], own: dict[int, Grading], flags: dict[Grading, Literal]
    ) -> None:
        """Nobody in the team is slower than its grading, and at each task somebody is as slow."""
        for grading, chosen in flags.items():
            allowed = [p for p in own if all(map(int.__le__, own[p], grading))]
            self._formula.implies(chosen, [~by[p] for p in own.keys() - allowed])
            for task, grade in enumerate(grading):
                self._formula.at_least_one(
                    [~chosen, *(by[p] for p in allowed if own[p][task] == grade)]
                )

    def _timing(self, tasks: list[int], alone: int, grading: Grading) -> BlockTiming:
        roster, spread = self._roster, self._problem.spread
        entries = roster.table.starts[tasks] + grading
        times = roster.table.times[entries]
        delays = list(accumulate((times - roster.least(np.array(tasks))).tolist(), initial=0))
        alone += delays[-1] + (spread.margin(entries) if spread else 0)
        needed = max(1, alone, int((times + roster.machine_times[tasks]).max()))
        square = spread.least_square(entries) if spread else 0
        return BlockTiming(delays, square, -(-needed // self._problem.cycle))
