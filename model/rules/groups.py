"""What the rules about groups of tasks have in common."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import ClassVar

from taktline.model.errors import Fault
from taktline.model.rules.base import GroupField, LineRule, Member, StudyGroup
from taktline.model.timetable import Timetable
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line, Task


class TaskGroupRule(LineRule):
    """A rule that is a list of `TaskGroup` under `Line.rules`."""

    group_field: ClassVar[GroupField]
    study_group: ClassVar[StudyGroup | None] = StudyGroup.ASSIGNMENT
    demand: ClassVar[str]
    """What follows the tasks of a group in a sentence."""
    link: ClassVar[str]
    """What the report puts before the other tasks of a group."""

    @cached_property
    def groups(self) -> list[list[str]]:
        """The tasks of each of the line's groups."""
        return [each.tasks[:] for each in getattr(self.line.message.rules, self.group_field.name)]

    def faults(self) -> Iterator[Fault]:
        tasks = self.line.columns
        for row, names in enumerate(self.groups):
            if len(tasks.row.keys() & names) == len(names):
                continue
            seen = set()
            for index, name in enumerate(names):
                place = f"rules.{self.group_field.name}[{row}].tasks[{index}]"
                if name not in tasks.row:
                    yield tasks.unknown(place, "the group names", name)
                elif name in seen:
                    yield Fault(place, f'the group names task "{name}" twice.')
                seen.add(name)

    def members(self) -> Iterator[Member]:
        return (Member(self.kind, tuple(group)) for group in self.groups if len(group) > 1)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        for member in members:
            getattr(part.rules, self.group_field.name).add(tasks=member.tasks)

    def statement(self, member: Member) -> str:
        return f"{listed('task', member.tasks)} {self.demand}"

    def linked_tasks(self) -> Iterator[tuple[str, Sequence[str]]]:
        return ((self.link, group) for group in self.groups)

    def pairs(self, balance: Timetable, *, sharing: bool) -> int:
        """The number of pairs with a group in common that share a holder, or else that do not."""
        held = map(set, self.holders(balance, list(balance.seat)).values())
        beside = {task: tasks for tasks in held for task in tasks}
        groups_of: dict[str, list[set[str]]] = defaultdict(list)
        for group in map(set, self.groups):
            for task in group:
                groups_of[task].append(group)
        ends = 0
        for task, own in groups_of.items():
            partners = own[0].union(*own[1:]) if own[1:] else own[0]
            shared = len(partners & beside[task])
            ends += shared - 1 if sharing else len(partners) - shared
        return ends // 2
