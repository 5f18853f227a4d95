"""Rule 18: a machine runs on after its task, and must be done before the next workpiece."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from taktline.model.problem.blocks import Blocks
from taktline.model.rules.base import Breach, LineRule, Member, Scope, TaskField
from taktline.model.timetable import Timetable
from taktline.model.weights import number
from taktline.model.wording import amount
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class MachineTime(LineRule):
    """A task and its machine's run fit the station's time together.

    The engines need nothing for it but the copies that `ValidLine.alone` gives a block.
    """

    kind = Rule.RULE_MACHINE_TIME
    scope = Scope.STATIONS
    task_fields = (TaskField("machine_time", "time"),)

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for task in balance.seated(list(runs := self.line.machine_time)):
            time, room = balance.line.duration[task], balance.station_time(balance.seat[task][0])
            if time + runs[task] > room:
                yield Breach(
                    f'task "{task}" takes {amount(time)} and its machine runs on for '
                    f"{amount(runs[task])}, but the next workpiece comes after {amount(room)}.",
                    [task],
                    *balance.seat[task],
                    excess_time=time + runs[task] - room,
                )

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        runs = np.zeros(len(blocks.tasks), np.int64)
        for task, time in self.line.machine_time.items():
            block = blocks.block_of[task]
            runs[block] = max(runs[block], self.line.duration[task] + time)
        return {"machine_run": runs // blocks.time_unit}

    def members(self) -> Iterator[Member]:
        return (Member(self.kind, (task,)) for task in self.line.machine_time)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        for (task,) in (member.tasks for member in members):
            tasks[task].machine_time = number(self.line.machine_time[task])

    def statement(self, member: Member) -> str:
        (task,) = member.tasks
        return f'the machine of task "{task}" runs on for {amount(self.line.machine_time[task])}'

    @classmethod
    def leave_out(cls, line: Line) -> None:
        for task in line.tasks:
            task.machine_time = 0

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.machine_time:
            yield f"Its machine runs on for {task.machine_time:.15g}"

    def work_sheet_notes(self, task: Task) -> Iterator[str]:
        if task.machine_time:
            yield f"machine runs {task.machine_time:.15g}"
