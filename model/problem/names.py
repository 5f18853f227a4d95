"""The way back from a problem's numbers to the user's ids and times."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from taktline.model.people import Staff
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.problem import Plan
from taktline.model.problem.staffing import task_entries
from taktline.model.weights import TICKS
from taktline.model.wording import listed
from taktline.v1.solution_pb2 import Balance


@dataclass(frozen=True)
class Names:
    """What compiling a line took out."""

    task_ids: list[str]
    station_ids: list[str]
    """The stations' ids, or none where the line lists no stations."""
    zone_names: list[str]
    durations: list[int]
    """Each task's duration in ticks: with people, that of the quickest."""
    blocks: Blocks
    staff: Staff | None = None
    keeps_numbers: bool = False
    """Whether workers keep the gaps in their numbers, since people know them."""
    known_stations: int = 0
    """How many unlisted stations keep their numbers. Later ones lose the gaps between them."""

    @property
    def time_unit(self) -> int:
        """Ticks in one unit of the problem's time."""
        return self.blocks.time_unit

    def ids(self, blocks: Iterable[int]) -> list[str]:
        """The ids of these blocks' tasks."""
        return [self.task_ids[task] for block in blocks for task in self.blocks.tasks[block]]

    def tasks(self, blocks: Iterable[int]) -> str:
        """The tasks of these blocks, as a phrase."""
        return listed("task", self.ids(blocks))

    def station(self, station: int) -> str:
        """The id of the station with this number."""
        return self.station_ids[station] if self.station_ids else str(station + 1)

    def position(self, station: str) -> int | None:
        """The number of the station with this id, if the line has one."""
        if self.station_ids:
            return self._positions.get(station)
        return int(station) - 1 if re.fullmatch("[1-9][0-9]{0,8}", station) else None

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.station_ids)}

    def balance(self, plan: Plan) -> Balance:
        """The plan by station, worker and start."""
        start = plan.start * self.time_unit
        for group in self.blocks.waiting_loops:
            start[group] = start[group[-1]]
        station = plan.station.copy()
        if not self.station_ids:
            new = station >= self.known_stations
            station[new] = self.known_stations + np.unique(station[new], return_inverse=True)[1]
        order = np.lexsort((plan.turn, start, plan.worker, station))
        station, worker = station[order], plan.worker[order]
        names = {at: self.station(at) for at in set(station.tolist())}
        numbers = worker + 1 if self.keeps_numbers else _counted_off(station, worker)

        tasks = self._tasks.take(order)
        block = tasks.owners()
        begin = start[order][block] + self._offsets[tasks.items]
        times = np.array(self.durations, np.int64)[tasks.items]
        if self.staff:
            entries = task_entries(self.staff.table, tasks, plan.people[:, order])
            delays, times = self.staff.table.times[entries] - times, self.staff.table.times[entries]
            before = np.cumsum(delays) - delays
            begin += before - before[tasks.starts[block]]
        end = begin + times
        balance = Balance()
        add, ids = balance.assignments.add, self.task_ids
        columns = (tasks.items, station[block], numbers[block], begin / TICKS, end / TICKS)
        for task, at, number, begins, ends in zip(
            *(each.tolist() for each in columns), strict=True
        ):
            add(task=ids[task], station=names[at], worker=number, start=begins, end=ends)
        for row in np.flatnonzero(plan.leg[order][block]).tolist():
            balance.assignments[row].return_leg = True
        if staff := self.staff:
            teams = plan.people[:, order[block]].T.tolist()
            for each, team in zip(balance.assignments, teams, strict=True):
                each.people.extend(staff.present[one] for one in sorted(team) if one >= 0)
        return balance

    @cached_property
    def _tasks(self) -> Lists:
        return Lists.of(self.blocks.tasks)

    @cached_property
    def _offsets(self) -> Ints:
        return np.array([self.blocks.offsets.get(task, 0) for task in self.task_ids], np.int64)


def _counted_off(station: Ints, worker: Ints) -> Ints:
    """Numbers from 1 in each station, with no gaps, for rows that are sorted by both."""
    opens = np.diff(station, prepend=-1) != 0
    count = np.cumsum(opens | (np.diff(worker, prepend=-1) != 0))
    return np.asarray(count - np.maximum.accumulate(count * opens) + 1)
