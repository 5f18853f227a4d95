"""How the blocks of a compiled line vary from order to order."""

from collections import Counter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.names import Names
from taktline.model.problem.staffing import task_entries
from taktline.model.sequences.rounds import Round, kinds_in, terms_of
from taktline.model.valid_line import ValidLine

LONGEST_TERM = 1000.0
"""The longest term in cycles. A longer one, of a rare option, steers a search no differently."""


class BlockTimes:
    """Each block's time as a sum of terms, in cycles. Its inner walks count on every order."""

    def __init__(self, line: ValidLine, names: Names) -> None:
        self._line = line
        self._names = names
        self._tasks = [tuple(names.ids([block])) for block in range(len(names.blocks.tasks))]
        self._conditions: dict[tuple[str, str | None], int] = {}
        sums = [self._terms(tasks) for tasks in self._tasks]
        self.term_conditions = np.array([each for own in sums for each in own], np.int64)
        times = np.array([time for own in sums for time in own.values()], np.float64)
        self.term_times = np.minimum(times / line.cycle, LONGEST_TERM)
        sizes = np.array([len(own) for own in sums], np.int64)
        self.terms = Lists.sized(sizes, np.arange(len(times)))
        """Each block's rows of `term_conditions` and `term_times`."""
        delays = np.subtract(line.durations, names.durations)
        lengths = names.blocks.lengths + np.bincount(names.blocks.owners, delays)
        self.weighted = np.maximum(lengths / names.time_unit, 1)
        """The time in the problem's unit that the terms of each block stand for."""
        self.noises = np.array([self.noise(tasks) for tasks in self._tasks])
        """The variance of each block's time on one and the same order."""

    def noise(self, tasks: tuple[str, ...]) -> float:
        """The variance that the deviations of these tasks give to the time that they take."""
        line = self._line
        return sum((line.deviation[task] / line.cycle) ** 2 for task in tasks)

    def needs(self, conditions: Ints, kinds: Ints) -> NDArray[np.bool_]:
        """For each of these conditions and kinds of order, whether the one holds for the other."""
        known = list(self._conditions)
        rows = [kinds_in(self._line, *known[condition])[kinds] for condition in conditions.tolist()]
        return np.array(rows, bool).reshape(len(conditions), len(kinds))

    def drifts(self, stations: Ints) -> NDArray[np.float64]:
        """The drift of each of these stations, in cycles."""
        drifts = [self._line.drift(self._names.station(each)) for each in stations.tolist()]
        return np.array([drift / self._line.cycle for drift in drifts])

    def rounds(self, plan: Plan) -> list[Round]:
        """Each worker's round, by station and number."""
        seats = plan.seats()
        order = np.lexsort((plan.turn, plan.start, seats))
        firsts = np.unique(seats[order], return_index=True)[1]
        blocks, rounds, times = order.tolist(), [], dict[str, int]()
        if staff := self._names.staff:
            rows = Lists.of(self._names.blocks.tasks)
            taken = staff.table.times[task_entries(staff.table, rows, plan.people)].tolist()
            times = dict(zip(self._names.ids(range(len(blocks))), taken, strict=True))
        for begin, end in pairwise([*firsts.tolist(), len(order)]):
            tasks = tuple(task for block in blocks[begin:end] for task in self._tasks[block])
            drift = self._line.drift(self._names.station(int(plan.station[blocks[begin]])))
            own = tuple(times[task] for task in tasks if times)
            rounds.append(Round(tasks, int(plan.copies[blocks[begin]]), drift, own))
        return rounds

    def _terms(self, tasks: tuple[str, ...]) -> dict[int, int]:
        line = self._line
        times = Counter[tuple[str, str | None]]()
        times["", None] = sum(line.between(*pair) for pair in pairwise(tasks))
        for task in tasks:
            for when, model, time in terms_of(line, task):
                times[when, model] += time
        number = self._conditions.setdefault
        return {number(key, len(self._conditions)): time for key, time in times.items() if time}
