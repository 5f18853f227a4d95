"""Rule 14: each worker stands at a place, which reaches only some zones."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from taktline.model.errors import Fault, InfeasibleError
from taktline.model.ids import Ids
from taktline.model.problem import leaders
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Lists
from taktline.model.rules.base import Breach, LineRule, Member, Scope, StudyGroup
from taktline.model.rules.zone_overlap import tasks_by_zone
from taktline.model.timetable import Timetable
from taktline.model.wording import listed, worker_at
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule

MOST_PLACES = 60
"""The search keeps the places that a block may take as the bits of one number."""


class Reach(LineRule):
    """Worker n stands at place n, and does only tasks in that place's zones or with no zone."""

    kind = Rule.RULE_REACH
    scope = Scope.ALL
    study_group = StudyGroup.ASSIGNMENT

    def faults(self) -> Iterator[Fault]:
        line = self.line.message
        if len(line.places) > MOST_PLACES:
            yield Fault("places", f"a station has at most {MOST_PLACES}, not {len(line.places):,}.")
        else:
            yield from Ids("place", line.places).faults()

    def places_for(self, task: str) -> list[int]:
        """The places, counted from 0, that reach the task."""
        return list(self._reaching[self.line.zone.get(task, "")])

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        places, reaching = self.line.message.places[:], self._reaching
        for task, zone in self.line.zone.items() if places else ():
            station, worker = balance.seat.get(task, ("", 0))
            if 1 <= worker <= len(places) and worker - 1 not in reaching[zone]:
                yield Breach(
                    f'task "{task}" is in zone "{zone}", which {worker_at(station, worker)} '
                    f'cannot reach from the place "{places[worker - 1].id}".',
                    [task],
                    station,
                    worker,
                )

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        reaches = np.zeros((len(blocks.tasks), len(self._zones)), np.bool_)
        if self._zones:
            worker = leaders(Lists.of(blocks.same_worker), len(blocks.tasks))
            of_zone = np.zeros((len(self._reaching), len(self._zones)), np.bool_)
            for row, places in zip(of_zone, self._reaching.values(), strict=True):
                row[places] = True
            reaches[:] = True
            np.logical_and.at(reaches, worker[blocks.owners], of_zone[self.line.zone_numbers + 1])
            reaches = reaches[worker]
            if (unreached := np.flatnonzero(~reaches.any(axis=1))).size:
                ids, group = self.line.columns.listed, np.flatnonzero(worker == unreached[0])
                tasks = [ids[task] for block in group for task in blocks.tasks[block]]
                where = tasks_by_zone(self.line, tasks, self._zones_of(tasks))
                raise InfeasibleError(f"no place reaches {listed('task', tasks)}: {where}", tasks)
        reach = Lists.sized(reaches.sum(axis=1), np.nonzero(reaches)[1].astype(np.int64))
        return {"reach": reach, "named_places": len(self._zones)}

    def members(self) -> Iterator[Member]:
        if any(self._zones):
            yield Member(self.kind)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        part.places.extend(self.line.message.places)
        if not members:
            self.leave_out(part)

    def statement(self, member: Member) -> str:
        return "each worker reaches only the zones of their place"

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        places = self.line.message.places

        def reached(zone: str) -> str:
            own = [task for task in tasks if self.line.zone.get(task) == zone]
            names = [places[number].id for number in self.places_for(own[0])]
            by = f"only {listed('place', names)}" if names else "no place"
            verb = "reach" if names[1:] else "reaches"
            return f"{tasks_by_zone(self.line, own, [zone])}, which {by} {verb}"

        return ", and ".join(map(reached, self._zones_of(tasks)))

    @classmethod
    def leave_out(cls, line: Line) -> None:
        for place in line.places:
            del place.zones[:]

    def task_notes(self, task: Task) -> Iterator[str]:
        if len(numbers := self.places_for(task.id)) < len(self._zones):
            names = [self.line.message.places[number].id for number in numbers]
            yield f"Reached from {', '.join(names) or 'no place'}"

    @cached_property
    def _reaching(self) -> dict[str, list[int]]:
        """The places that reach the zone "" beside the line, and then each zone in use."""
        return {
            zone: [k for k, own in enumerate(self._zones) if not (zone and own) or zone in own]
            for zone in ("", *self.line.zone_number)
        }

    @cached_property
    def _zones(self) -> list[set[str]]:
        return [set(place.zones) for place in self.line.message.places]

    def _zones_of(self, tasks: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(filter(None, map(self.line.zone.get, tasks))))
