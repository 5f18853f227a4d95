"""Rule 15: tasks that take several people, who start together."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from taktline.model.problem.blocks import Blocks
from taktline.model.problem.joints import Joints
from taktline.model.rules.apart import ApartRule
from taktline.model.rules.base import Breach, GroupField, Scope
from taktline.model.timetable import Timetable
from taktline.model.wording import amount, quoted, worker_at
from taktline.v1.solution_pb2 import Rule


class Simultaneous(ApartRule):
    """The tasks of a group start at the same moment at one station, each with its own worker."""

    kind = Rule.RULE_SIMULTANEOUS
    scope = Scope.ALL
    study_group = None
    group_field = GroupField("simultaneous", "tasks")
    demand = "must start together, each with a worker of its own"
    link = "Starts together with"

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        seat, span = balance.seat, balance.span
        for group in self.groups:
            for one, other in combinations(balance.seated(group), 2):
                lead, station = f"{quoted([one, other])} must start together", seat[one][0]
                if station != seat[other][0]:
                    stations = quoted([station, seat[other][0]])
                    yield Breach(f"{lead}, but are at {stations}.", [one, other])
                elif (one in balance.line.returning) != (other in balance.line.returning):
                    yield Breach(f"{lead}, but are on different legs.", [one, other])
                elif seat[one] == seat[other]:
                    message = f"{lead}, but share {worker_at(*seat[one])}."
                    yield Breach(message, [one, other], *seat[one])
                elif one in span and other in span and span[one][0] != span[other][0]:
                    starts = f"{amount(span[one][0])} and {amount(span[other][0])}"
                    yield Breach(f"{lead}, but start at {starts}.", [one, other], station)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        row, offset = self.line.columns.row, blocks.offsets
        pairs = (pair for group in self.groups for pair in combinations(group, 2))
        rows = [(row[a], row[b], offset.get(a, 0) - offset.get(b, 0)) for a, b in pairs]
        for first, *others in blocks.joint_loops:
            rows += [(blocks.tasks[first][0], blocks.tasks[other][0], 0) for other in others]
        return super().columns(blocks) | {"joints": Joints.of(rows, blocks)}
