"""Rule 11: zones that no one worker can serve together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Lists
from taktline.model.problem.names import Names
from taktline.model.rules.base import (
    Breach,
    GroupField,
    KindLimit,
    LineRule,
    Member,
    Scope,
    StudyGroup,
)
from taktline.model.rules.limits import too_many_kinds
from taktline.model.rules.zone_overlap import tasks_by_zone
from taktline.model.timetable import Timetable
from taktline.model.wording import listed, quoted, worker_at
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class IncompatibleZones(LineRule):
    """No worker has tasks in two zones of a group."""

    kind = Rule.RULE_INCOMPATIBLE_ZONES
    scope = Scope.WORKERS
    study_group = StudyGroup.ASSIGNMENT
    group_field = GroupField("incompatible_zones", "zones")

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        zone, groups = self.line.zone, dict.fromkeys(map(frozenset, self._groups))
        for seat, tasks in balance.crews.items() if groups else ():
            zones = set(map(zone.get, tasks))
            for group in groups:
                if len(clash := group & zones) > 1:
                    names = quoted(sorted(clash), most=None)
                    yield Breach(
                        f"{worker_at(*seat)} works in the incompatible zones {names}.",
                        [task for task in tasks if zone.get(task) in clash],
                        *seat,
                    )

    def kind_limits(self) -> Iterator[KindLimit]:
        for group in map(set, self._groups):
            yield KindLimit({t: zone for t, zone in self.line.zone.items() if zone in group}, 1)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        number = self.line.zone_number
        groups = [{number[zone] for zone in group if zone in number} for group in self._groups]
        return {"incompatible_zones": Lists.of(groups).groups()}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        every_zone = np.arange(len(names.zone_names))
        for group in problem.incompatible_zones.rows():
            inside = problem.zones.renumbered(np.where(np.isin(every_zone, group), every_zone, -1))
            for blocks, zones in too_many_kinds(problem, inside, most=1):
                pair = listed("zone", [names.zone_names[zone] for zone in zones[:2]])
                raise InfeasibleError(
                    f"one worker must do {names.tasks(blocks)}, but {pair} are incompatible",
                    names.ids(blocks),
                )

    def members(self) -> Iterator[Member]:
        return (Member(self.kind, zones=group) for group in self._groups)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        for member in members:
            part.rules.incompatible_zones.add(zones=member.zones)

    def statement(self, member: Member) -> str:
        count = "two" if len(member.zones) > 2 else "both"
        return f"no worker may work in {count} of the {listed('zone', member.zones)}"

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        return tasks_by_zone(self.line, tasks, member.zones)

    def violation_count(self, balance: Timetable) -> int:
        """Counts pairs of tasks, each once however many groups hold its zones."""
        zone, excluded, ends = self.line.zone, self._excluded, 0
        for tasks in balance.crews.values():
            zones = [zone[task] for task in tasks if zone.get(task) in excluded]
            ends += sum(other in excluded[own] for own in zones for other in zones)
        return ends // 2

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.zone and (others := sorted(self._excluded.get(task.zone, ()))):
            yield f"Its worker stays out of zone {', '.join(others)}"

    @cached_property
    def _groups(self) -> list[tuple[str, ...]]:
        return [tuple(group.zones) for group in self.line.message.rules.incompatible_zones]

    @cached_property
    def _excluded(self) -> dict[str, set[str]]:
        """For each zone of a group, those that its worker stays out of."""
        excluded: dict[str, set[str]] = defaultdict(set)
        for group in self._groups:
            for zone in group:
                excluded[zone] |= set(group) - {zone}
        return dict(excluded)
