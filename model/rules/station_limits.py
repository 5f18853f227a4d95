"""Rule 17: what the tasks of a station use, such as racks, stays within the station's limits."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from taktline.model.errors import Fault, InfeasibleError
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.names import Names
from taktline.model.rules.base import Breach, Member, Scope, StudyGroup
from taktline.model.rules.limits import SumLimit, too_much
from taktline.model.timetable import Seat, Timetable
from taktline.model.weights import LARGEST_TOTAL, number, range_faults, ticks
from taktline.model.wording import amount, listed
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule

MOST_LIMITED_NAMES = 100
"""The search keeps a figure of each name for every task and every station."""


class StationLimits(SumLimit):
    """For each name that has a limit, a station's tasks use no more than that together."""

    kind = Rule.RULE_STATION_LIMITS
    scope = Scope.STATIONS
    study_group = StudyGroup.ASSIGNMENT
    needs_stations = True
    verb = "use"

    def faults(self) -> Iterator[Fault]:
        line, tasks = self.line.message, self.line.columns
        limits = {"station_limits": line.station_limits}
        limits |= {f"stations[{row}].limits": each.limits for row, each in enumerate(line.stations)}
        for path, own in limits.items():
            for name in sorted(own):
                yield from range_faults(f'{path}["{name}"]', f'the limit of "{name}"', own[name])
        if (count := len(limited_names(line))) > MOST_LIMITED_NAMES:
            message = (
                f"{count:,} different names have a limit, but at most {MOST_LIMITED_NAMES} may."
            )
            yield Fault("station_limits", message)
        total = 0.0
        for row, task in enumerate(tasks.messages):
            for name in sorted(uses := task.uses) if task.uses else ():
                what = f'the use of "{name}" by task "{task.id}"'
                faults = list(range_faults(f'tasks[{row}].uses["{name}"]', what, uses[name]))
                total += 0 if faults else uses[name]
                yield from faults
        if total > LARGEST_TOTAL:
            yield Fault("tasks", f"the uses sum to more than {LARGEST_TOTAL:,}. Use a larger unit.")

    def limit_of(self, name: str, seat: Seat, balance: Timetable) -> int | None:
        return self.limit(name, seat[0])  # Each copy holds all of the parts.

    def breach(self, name: str, seat: Seat, tasks: list[str], total: int, limit: int) -> Breach:
        use = f'the tasks of station "{seat[0]}" use {amount(total)} of "{name}"'
        message = f"{use}, above the limit of {amount(limit)}."
        return Breach(message, tasks, *seat, excess_uses={name: total - limit})

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        stations = list(self.line.listed_places)
        uses = np.zeros((len(blocks.tasks), len(self._binding)), np.int64)
        limits = np.zeros((len(stations) or len(uses), len(self._binding)), np.int64)
        for column, name in enumerate(self._binding):
            values = [self.uses[name].get(task, 0) for task in self.line.tasks]
            _, uses[:, column], unit = blocks.scaled(sum(values), values, [])
            limits[:, column] = [room // unit for room in self._rooms[name].values()]
        workers = int(blocks.duration.sum()) // blocks.cycle + 1
        return {"uses": uses, "use_limits": limits, "usual_uses": uses.sum(axis=0) // workers + 1}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        for name, (sizes, limits) in zip(self._binding, problem.station_limits, strict=True):
            use, rooms = self.uses[name], self._open_rooms(name)
            highest = limits[problem.places > 0].max()
            if tasks := too_much(names, problem.same_station, sizes, highest):
                used = amount(sum(use.get(task, 0) for task in tasks))
                reason = f'one station must do {listed("task", tasks)}, using {used} of "{name}"'
                raise InfeasibleError(f"{reason}; the highest limit is {amount(max(rooms))}", tasks)
            if self.line.listed_places and sum(use.values()) > sum(rooms):
                raise InfeasibleError(
                    f'the tasks use {amount(sum(use.values()))} of "{name}" in all, '
                    f"but the limits of the open stations sum to {amount(sum(rooms))}",
                    list(use),
                )

    @cached_property
    def asked(self) -> dict[str, dict[str, int]]:
        """The uses of each task that are too much, by themselves, for some listed station."""
        asked: dict[str, dict[str, int]] = defaultdict(dict)
        for name in self._binding if self.line.listed_places else ():
            least = min(self._open_rooms(name))
            for task, used in self.uses[name].items():
                if used > least:
                    asked[task][name] = used
        return dict(asked)

    def allowed(self, task: str) -> set[str]:
        """The ids of the stations whose limits leave room for the task alone."""
        return {
            station
            for station in self.line.listed_places
            if all(used <= self._rooms[name][station] for name, used in self.asked[task].items())
        }

    def need(self, task: str) -> str:
        """The words that follow "a station that" for the task."""
        uses = (f'{amount(used)} of "{name}"' for name, used in self.asked[task].items())
        return f"has room for {' and '.join(uses)}"

    def members(self) -> Iterator[Member]:
        return (Member(self.kind, limited=name) for name in self._binding)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        for name in (member.limited for member in members):
            if name in self.line.message.station_limits:
                part.station_limits[name] = self.line.message.station_limits[name]
            for task in tasks.keys() & self.uses[name].keys():
                tasks[task].uses[name] = number(self.uses[name][task])

    def statement(self, member: Member) -> str:
        name = member.limited
        limits = {self.limit(name, station) for station in self._rooms[name]}
        if len(limits) == 1:
            return f'no station may use more than {amount(limits.pop() or 0)} of "{name}"'
        own = [each for each in self._rooms[name] if self.limit(name, each) is not None]
        if len(own) > 3:
            return f'no station may use more of "{name}" than its limit'
        figures = " and ".join(amount(self.limit(name, each) or 0) for each in own)
        return f'{listed("station", own)} may use at most {figures} of "{name}"'

    @classmethod
    def leave_out(cls, line: Line) -> None:
        line.ClearField("station_limits")
        for station in line.stations:
            station.ClearField("limits")

    def task_notes(self, task: Task) -> Iterator[str]:
        return (f"Uses {used:.15g} of {name}" for name, used in sorted(task.uses.items()) if used)

    @cached_property
    def uses(self) -> dict[str, dict[str, int]]:
        tasks = self.line.tasks.items()
        return {
            name: {key: used for key, task in tasks if (used := ticks(task.uses.get(name, 0)))}
            for name in limited_names(self.line.message)
        }

    def used(self, name: str, balance: Timetable) -> dict[str, int]:
        """How much of the name each station of the balance uses, in ticks, if it uses any."""
        use = self.uses[name]
        held = self.holders(balance, list(use)).items()
        return {station: sum(map(use.__getitem__, tasks)) for (station, _), tasks in held}

    def limit(self, name: str, station: str) -> int | None:
        """The station's limit of the name in ticks: its own, or else the line's, if it has one."""
        limit = self.line.station(station).limits.get(
            name, self.line.message.station_limits.get(name)
        )
        return None if limit is None else ticks(limit)

    @cached_property
    def _rooms(self) -> dict[str, dict[str, int]]:
        """How much of each name each station can take, which is at most all that is used.

        A line that lists no stations has one entry for all of them.
        """
        rooms = {}
        for name, use in self.uses.items():
            total = sum(use.values())
            limits = {each: self.limit(name, each) for each in self.line.listed_places or [""]}
            rooms[name] = {k: total if v is None else min(v, total) for k, v in limits.items()}
        return rooms

    def _open_rooms(self, name: str) -> list[int]:
        places = self.line.listed_places
        return [room for station, room in self._rooms[name].items() if places.get(station, 1)]

    @cached_property
    def _binding(self) -> list[str]:
        """The names whose limit some station could pass."""
        totals = {name: sum(use.values()) for name, use in self.uses.items()}
        return [name for name, total in totals.items() if min(self._rooms[name].values()) < total]


def limited_names(line: Line) -> list[str]:
    """The names that have a limit on the line or at any station, in alphabetical order."""
    return sorted({name for each in line.stations for name in each.limits} | {*line.station_limits})
