"""Rule 19: on a U, the workpiece passes each station twice.

The rules that speak of order, of zones and of ways each allow for the legs themselves.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from taktline.model.errors import Fault
from taktline.model.problem.blocks import Blocks
from taktline.model.rules.base import Breach, LineRule, Member, Scope, Setting
from taktline.model.rules.transitions import LONGEST_TIME
from taktline.model.timetable import Timetable
from taktline.model.weights import range_faults
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class Legs(LineRule):
    """Only a U has a way back."""

    kind = Rule.RULE_LEGS
    scope = Scope.STATIONS
    settings = (Setting("crossing_time", "crossing_time"),)

    def faults(self) -> Iterator[Fault]:
        line, place = self.line.message, "crossing_time"
        yield from range_faults(place, "the crossing time", line.crossing_time, LONGEST_TIME)
        if line.HasField("crossing_time") and not line.u_shaped:
            yield Fault(place, "there is a crossing time, but the line is not U-shaped.")

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for each in () if self.line.message.u_shaped else balance.placed:
            if each.return_leg:
                message = f'task "{each.task}" is on the way back, but the line is not U-shaped.'
                yield Breach(message, [each.task], each.station, each.worker)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        is_u = self.line.message.u_shaped
        return {
            "u_shaped": is_u,
            "crossing_time": self.line.crossing_time // blocks.time_unit,
            "barred_passages": np.zeros((len(blocks.tasks), 2 * is_u), np.int64),
        }

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        part.u_shaped = self.line.message.u_shaped

    @staticmethod
    def straighten(line: Line) -> None:
        """Makes a straight line of a U."""
        line.u_shaped = False
        line.ClearField("crossing_time")
