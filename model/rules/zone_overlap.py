"""Rule 5: a zone of a station takes one task at a time."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np

from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Ints, Lists
from taktline.model.rules.base import (
    Breach,
    GroupField,
    LineRule,
    Member,
    Scope,
    StudyGroup,
    TaskField,
)
from taktline.model.timetable import Timetable, crowds, overlaps
from taktline.model.valid_line import ValidLine
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class ZoneOverlap(LineRule):
    """Two blocks in one zone at one station do not overlap in time, unless the zone is shared."""

    kind = Rule.RULE_ZONE_OVERLAP
    scope = Scope.TIMES
    study_group = StudyGroup.ZONES
    task_fields = (TaskField("zone", "name"),)
    group_field = GroupField("shared_zones", "zones")

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        head, ids, rows = self.line.head, self.line.columns.listed, balance.rows
        zones, timed = self.line.zone_numbers, self._held[rows.is_timed[self._held]]
        places = rows.passage * len(self.line.zone_number) + zones
        # A block holds a zone once, however many of its tasks are in it.
        holds = np.unique(places[timed], return_inverse=True)[1] * len(ids) + self.line.heads[timed]
        holders = timed[np.sort(np.unique(holds, return_index=True)[1])]
        for crowd in crowds(holders, places, rows.block_start, rows.block_end):
            tasks = [ids[row] for row in crowd]
            station, zone = balance.seat[tasks[0]][0], self.line.zone[tasks[0]]
            for one, other in overlaps(tasks, balance.block_span):
                if (head.get(one, one), head.get(other, other)) in self._partners:
                    continue
                yield Breach(
                    f"{balance.block_name(one)} and {balance.block_name(other)} "
                    f'are in zone "{zone}" of station "{station}" at the same time.',
                    [one, other],
                    station,
                )

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        number = self.line.zone_number
        zoned = np.flatnonzero(self.line.zone_numbers >= 0)
        zones = Lists.of_pairs(
            blocks.owners[zoned], self.line.zone_numbers[zoned], len(blocks.tasks)
        )
        shared = [number[zone] for zone in number if zone in self.line.shared_zones]
        return {"zones": zones, "shared_zones": np.array(shared, np.int64)}

    def members(self) -> Iterator[Member]:
        held = (zone for zone in self.line.zone_number if zone not in self.line.shared_zones)
        return (Member(self.kind, zones=(zone,)) for zone in held)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        held = {member.zones[0] for member in members}
        part.rules.shared_zones.add(zones=sorted({task.zone for task in part.tasks} - held - {""}))

    def statement(self, member: Member) -> str:
        return f'zone "{member.zones[0]}" takes one task at a time'

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        return tasks_by_zone(self.line, timed, member.zones)

    @classmethod
    def leave_out(cls, line: Line) -> None:
        # The tasks keep their zones, which other rules may still need.
        if zones := {task.zone for task in line.tasks if task.zone}:
            del line.rules.shared_zones[:]
            line.rules.shared_zones.add(zones=sorted(zones))

    def violation_count(self, balance: Timetable) -> int:
        """Counts pairs of tasks. A breach names two blocks once; here each task in it counts."""
        line = self.line
        members = {chain[0]: chain for chain in line.chains}

        def in_its_zone(task: str) -> int:
            block = members.get(line.head.get(task, task), [task])
            return sum(line.zone.get(member) == line.zone[task] for member in block)

        pairs = (breach.tasks for breach in self.breaches(balance))
        return sum(in_its_zone(one) * in_its_zone(other) for one, other in pairs)

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.zone in self.line.shared_zones:
            yield f"May overlap other tasks in zone {task.zone}"

    @cached_property
    def _held(self) -> Ints:
        """The rows of the tasks whose zone takes one at a time."""
        number, zones = self.line.zone_number, self.line.zone_numbers
        return np.flatnonzero(
            ~np.isin(zones, [-1, *(number.get(z, -1) for z in self.line.shared_zones)])
        )

    @cached_property
    def _partners(self) -> set[tuple[str, str]]:
        """The blocks that start together, and so may share a zone, each by its first task."""
        head, groups = self.line.head, self.line.message.rules.simultaneous
        blocks = ([head.get(task, task) for task in group.tasks] for group in groups)
        return {pair for group in blocks for pair in permutations(group, 2)}


def tasks_by_zone(line: ValidLine, tasks: Sequence[str], zones: Sequence[str]) -> str:
    """Says where the tasks are, as in `task "a" is in "1" while tasks "b" and "c" are in "9"`."""
    inside = {zone: [task for task in tasks if line.zone.get(task) == zone] for zone in zones}
    return " while ".join(
        f'{listed("task", found)} {"is" if len(found) == 1 else "are"} in "{zone}"'
        for zone, found in inside.items()
        if found
    )
