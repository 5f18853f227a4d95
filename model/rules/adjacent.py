"""Rule 8: one worker does a chain of tasks back to back. Compiling makes each chain a block."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from taktline.model.errors import Fault
from taktline.model.graph import loops, with_arcs
from taktline.model.rules.base import Breach, GroupField, Scope
from taktline.model.rules.groups import TaskGroupRule
from taktline.model.timetable import Timetable
from taktline.model.wording import amount
from taktline.v1.solution_pb2 import Rule


class Adjacent(TaskGroupRule):
    """Each task of a chain starts as the one before it ends, with the same worker."""

    kind = Rule.RULE_ADJACENT
    scope = Scope.ALL
    study_group = None
    group_field = GroupField("adjacent", "tasks")
    demand = "must be done back to back"
    link = "Back to back, in this order"
    links_in_order = True

    def faults(self) -> Iterator[Fault]:
        tasks = self.line.columns
        yield from super().faults()
        follower: dict[str, str] = {}
        leader: dict[str, str] = {}
        links: dict[tuple[str, str], tuple[int, int]] = {}
        for row, chain in enumerate(self.groups):
            for index, link in enumerate(pairwise(chain), start=1):
                first, second = link
                if first == second or first not in tasks.row or second not in tasks.row:
                    continue  # Reported among the ids.
                if link in links:
                    continue
                links[link] = row, index
                if (other := follower.setdefault(first, second)) != second:
                    message = f'task "{first}" has two direct followers, "{other}" and "{second}".'
                    yield Fault(_place(row, index), message)
                if (other := leader.setdefault(second, first)) != first:
                    message = f'task "{second}" has two direct leaders, "{other}" and "{first}".'
                    yield Fault(_place(row, index), message)
        arcs = [(tasks.row[first], tasks.row[second]) for first, second in links]
        for loop in loops(with_arcs([[] for _ in tasks.listed], arcs)) if arcs else ():
            yield Fault(
                _place(*links[tasks.listed[loop[-1]], tasks.listed[loop[0]]]),
                f"adjacent chains run in a loop: {tasks.loop(loop)}. Remove one of these links.",
            )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        seat, span = balance.seat, balance.span
        for first, second in self.line.follower.items():
            if first not in seat or second not in seat:
                continue
            back = balance.line.returning
            if seat[first] != seat[second] or (first in back) != (second in back):
                apart = (
                    "have different workers"
                    if seat[first] != seat[second]
                    else "are on different legs"
                )
                message = f"{_demand(first, second)}, but they {apart}."
                yield Breach(message, [first, second])
                continue
            gap = self.line.between(first, second)
            if first in span and second in span and span[first][1] + gap != span[second][0]:
                yield Breach(
                    f"{_demand(first, second)}, which ends at {amount(span[first][1])}"
                    f"{f' and is {amount(gap)} away' if gap else ''}, "
                    f"but starts at {amount(span[second][0])}.",
                    [first, second],
                    *seat[first],
                )

    def linked_tasks(self) -> Iterator[tuple[str, Sequence[str]]]:
        return ((self.link, chain) for chain in self.line.chains)


def _place(row: int, index: int) -> str:
    return f"rules.adjacent[{row}].tasks[{index}]"


def _demand(first: str, second: str) -> str:
    return f'task "{second}" must directly follow "{first}"'
