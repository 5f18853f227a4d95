"""Rule 3: a predecessor is done first."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from taktline.model.errors import Fault
from taktline.model.graph import loops
from taktline.model.ids import Ids
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Lists
from taktline.model.rules.base import Breach, LineRule, Member, Scope
from taktline.model.timetable import Timetable
from taktline.model.wording import amount
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class Precedence(LineRule):
    """A predecessor is at an earlier station, or ends at the same one before the task starts."""

    kind = Rule.RULE_PRECEDENCE
    scope = Scope.TIMES
    orders_tasks = True

    @classmethod
    def faults(cls, line: Line, tasks: Ids, stations: Ids) -> Iterator[Fault]:
        successors: list[list[int]] = [[] for _ in tasks.listed]
        for row, task in enumerate(line.tasks):
            for index, name in enumerate(task.predecessors[:]):
                if name in tasks.row:
                    successors[tasks.row[name]].append(row)
                else:
                    place = f"tasks[{row}].predecessors[{index}]"
                    yield tasks.unknown(place, f'task "{task.id}" follows', name, besides=task.id)
        for loop in loops(successors):
            yield Fault(
                f"tasks[{loop[0]}].predecessors",
                f"precedence runs in a loop: {tasks.loop(loop)}. Remove one of these links.",
            )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        seat, head = balance.seat, self.line.head
        for before, after in self.line.precedences:
            if before not in seat or after not in seat:
                continue
            there, here = seat[before][0], seat[after][0]
            if there != here:
                if balance.position[there] > balance.position[here]:
                    yield Breach(
                        f'task "{after}" is at station "{here}", '
                        f'but its predecessor "{before}" comes later, at "{there}".',
                        [before, after],
                        here,
                    )
                continue
            one_block = head.get(before, before) == head.get(after, after)
            span = balance.span if one_block else balance.block_span
            if before in span and after in span and span[before][1] > span[after][0]:
                name = 'task "{}"'.format if one_block else balance.block_name
                yield Breach(
                    f"{name(after)} starts at {amount(span[after][0])}, before its predecessor, "
                    f"{name(before)}, ends at {amount(span[before][1])}.",
                    [before, after],
                    here,
                )

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        successors = Lists.of(blocks.successors)
        return {"successors": successors, "predecessors": successors.inverse(len(blocks.tasks))}

    def members(self) -> Iterator[Member]:
        return (Member(self.kind, arc) for arc in self.line.precedences)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        for before, after in (member.tasks for member in members):
            tasks[after].predecessors.append(before)

    def statement(self, member: Member) -> str:
        before, after = member.tasks
        return f'task "{after}" follows "{before}"'

    @classmethod
    def leave_out(cls, line: Line) -> None:
        for task in line.tasks:
            del task.predecessors[:]
