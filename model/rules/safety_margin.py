"""Rule 21: each worker keeps a margin for times that vary."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from taktline.model.margins import FOLLOWS_TIME
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.spread import spread_of
from taktline.model.rules.base import Breach, LineRule, Member, Scope, Setting, TaskField
from taktline.model.timetable import Timetable
from taktline.model.weights import number
from taktline.model.wording import amount, worker_at
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class SafetyMargin(LineRule):
    """A worker's tasks, walks, setups and way back fit the station's time with their margin."""

    kind = Rule.RULE_SAFETY_MARGIN
    scope = Scope.TIMES
    task_fields = (TaskField("deviation", "time"),)
    settings = (
        Setting("variation", "variation"),
        Setting("safety_deviations", "safety_deviations"),
    )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        line = balance.line
        for seat, tasks in balance.crews.items() if line.message.safety_deviations else ():
            ways = line.transitions_after(balance.order_of_work(seat))
            busy = sum(map(line.duration.__getitem__, tasks)) + sum(ways)
            spare, margin = balance.station_time(seat[0]) - busy, line.margin(tasks)
            if margin > max(spare, 0):
                yield Breach(
                    f"{worker_at(*seat)} needs a safety margin of {amount(margin)}, "
                    f"but has {amount(max(spare, 0))} to spare.",
                    tasks,
                    *seat,
                    excess_time=margin - spare,
                )

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        squares, spread = np.zeros(len(blocks.tasks), np.int64), None
        if any(self.members()):
            spread = spread_of(self.line)
            np.add.at(squares, blocks.owners, spread.squares[spread.starts[:-1]])
        return {"spread": spread, "squares": squares}

    def members(self) -> Iterator[Member]:
        if self.line.message.safety_deviations and any(self.line.slowest.deviation.values()):
            yield Member(self.kind)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        if members:
            whole, given = self.line.message, self.line.margins.given
            part.safety_deviations, part.variation = whole.safety_deviations, whole.variation
            for name, task in tasks.items():
                if (deviation := given[self.line.columns.row[name]]) != FOLLOWS_TIME:
                    task.deviation = number(deviation)

    def statement(self, member: Member) -> str:
        deviations = self.line.message.safety_deviations
        return f"each worker keeps a safety margin of {deviations:.15g} deviations"

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        margin = self.line.margin(timed) if len(timed) < 3 else 0
        return f"that is {amount(margin)} here" if margin else ""

    @classmethod
    def leave_out(cls, line: Line) -> None:
        line.ClearField("safety_deviations")

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.deviation:
            yield f"Its time has a standard deviation of {task.deviation:.15g}"
