"""What the rules about groups of tasks have in common."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import ClassVar

from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.rules.base import GroupField, LineRule, Member, StudyGroup
from taktline.model.task_columns import TaskColumns
from taktline.model.timetable import Seat, Timetable
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line, Task, TaskGroup


class TaskGroupRule(LineRule):
    """A rule that is a list of `TaskGroup` under `Line.rules`."""

    group_field: ClassVar[GroupField]
    study_group: ClassVar[StudyGroup | None] = StudyGroup.ASSIGNMENT
    demand: ClassVar[str]
    """What follows the tasks of a group in a sentence."""
    link: ClassVar[str]
    """What the report puts before the other tasks of a group."""

    @cached_property
    def groups(self) -> Sequence[TaskGroup]:
        """The line's groups."""
        return list(getattr(self.line.message.rules, self.group_field.name))

    @classmethod
    def faults(cls, line: Line, tasks: TaskColumns, stations: Ids) -> Iterator[Fault]:
        field = cls.group_field.name
        for row, group in enumerate(getattr(line.rules, field)):
            names, seen = group.tasks[:], set()
            if len(tasks.row.keys() & names) == len(names):
                continue
            for index, name in enumerate(names):
                place = f"rules.{field}[{row}].tasks[{index}]"
                if name not in tasks.row:
                    yield tasks.unknown(place, "the group names", name)
                elif name in seen:
                    yield Fault(place, f'the group names task "{name}" twice.')
                seen.add(name)

    def members(self) -> Iterator[Member]:
        return (Member(self.kind, tuple(each.tasks)) for each in self.groups if len(each.tasks) > 1)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        for member in members:
            getattr(part.rules, self.group_field.name).add(tasks=member.tasks)

    def statement(self, member: Member) -> str:
        return f"{listed('task', member.tasks)} {self.demand}"

    @classmethod
    def leave_out(cls, line: Line) -> None:
        del getattr(line.rules, cls.group_field.name)[:]

    def linked_tasks(self) -> Iterator[tuple[str, Sequence[str]]]:
        return ((self.link, group.tasks) for group in self.groups)

    def split(
        self, balance: Timetable, place: Callable[[Seat], Hashable]
    ) -> Iterator[tuple[list[str], list[list[str]]]]:
        """Each group's tasks, and the parts that they fall into by their places."""
        for group in self._listed:
            tasks = balance.seated(group)
            parts = defaultdict(list)
            for task in tasks:
                parts[place(balance.seat[task])].append(task)
            yield tasks, list(parts.values())

    def pairs(self, balance: Timetable, place: Callable[[Seat], Hashable], *, sharing: bool) -> int:
        """The pairs with a group in common that share a place, or those that do not."""
        at: dict[Hashable, set[str]] = defaultdict(set)
        for task, seat in balance.seat.items():
            at[place(seat)].add(task)
        groups_of: dict[str, list[set[str]]] = defaultdict(list)
        for group in self.groups:
            for task in (members := set(group.tasks)):
                groups_of[task].append(members)
        ends = 0
        for task, own in groups_of.items():
            partners = own[0].union(*own[1:]) if own[1:] else own[0]
            beside = len(partners & at[place(balance.seat[task])])
            ends += beside - 1 if sharing else len(partners) - beside
        return ends // 2

    @cached_property
    def _listed(self) -> list[list[str]]:
        return [group.tasks[:] for group in self.groups]


def by_worker(seat: Seat) -> Hashable:
    """Tasks are in one place if they share a worker."""
    return seat


def by_station(seat: Seat) -> Hashable:
    """Tasks are in one place if they share a station."""
    return seat[0]
