"""Rule 3: a predecessor is done first."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from taktline.model.errors import Fault
from taktline.model.graph import loops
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

    def faults(self) -> Iterator[Fault]:
        tasks = self.line.columns
        before, after = tasks.arcs
        for row in dict.fromkeys(after[before < 0].tolist()):
            task = tasks.messages[row]
            for index, name in enumerate(task.predecessors):
                if name not in tasks.row:
                    place = f"tasks[{row}].predecessors[{index}]"
                    yield tasks.unknown(place, f'task "{task.id}" follows', name, besides=task.id)
        if (before < after).all():
            return  # Tasks that are listed in their order make no loop.
        successors = Lists.grouped(before[before >= 0], after[before >= 0], len(tasks.listed))
        for loop in loops(successors.rows()):
            yield Fault(
                f"tasks[{loop[0]}].predecessors",
                f"precedence runs in a loop: {tasks.loop(loop)}. Remove one of these links.",
            )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        seat, head = balance.seat, self.line.head
        for before, after in self._doubtful(balance):
            there, here = seat[before][0], seat[after][0]
            legs = [
                " on the way back" * (task in balance.line.returning) for task in (before, after)
            ]
            if there != here or legs[0] != legs[1]:
                yield Breach(
                    f'task "{after}" is at station "{here}"{legs[1]}, '
                    f'but its predecessor "{before}" comes later, at "{there}"{legs[0]}.',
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
        successors = blocks.successors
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

    def _doubtful(self, balance: Timetable) -> list[tuple[str, str]]:
        """The pairs with seats, less those that are plainly in order."""
        tasks, heads, rows = self.line.columns, self.line.heads, balance.rows
        before, after = tasks.arcs
        there, here = rows.passage[before], rows.passage[after]
        is_late = np.where(
            heads[before] == heads[after],
            rows.end[before] > rows.start[after],
            rows.block_end[before] > rows.block_start[after],
        )
        is_seated = (rows.station[before] >= 0) & (rows.station[after] >= 0)
        doubtful = is_seated & ((there > here) | ((there == here) & is_late))
        pairs = zip(before[doubtful].tolist(), after[doubtful].tolist(), strict=True)
        return [(tasks.listed[one], tasks.listed[other]) for one, other in dict.fromkeys(pairs)]
