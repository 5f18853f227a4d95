"""Rule 8: one worker does a chain of tasks back to back. Compiling makes each chain a block."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from taktline.model.errors import Fault
from taktline.model.graph import loops
from taktline.model.ids import Ids
from taktline.model.rules.base import Breach, GroupField, Scope
from taktline.model.rules.groups import TaskGroupRule
from taktline.model.timetable import Timetable
from taktline.model.wording import amount
from taktline.v1.line_pb2 import Line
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

    @classmethod
    def faults(cls, line: Line, tasks: Ids, stations: Ids) -> Iterator[Fault]:
        yield from super().faults(line, tasks, stations)
        if not line.rules.adjacent:
            return
        followers: list[list[int]] = [[] for _ in tasks.listed]
        follower: dict[str, str] = {}
        leader: dict[str, str] = {}
        places: dict[tuple[int, int], str] = {}
        for row, chain in enumerate(line.rules.adjacent):
            for index, (first, second) in enumerate(pairwise(chain.tasks), start=1):
                if first == second or first not in tasks.row or second not in tasks.row:
                    continue  # Reported among the ids.
                link = tasks.row[first], tasks.row[second]
                if link in places:
                    continue
                place = places[link] = f"rules.adjacent[{row}].tasks[{index}]"
                followers[link[0]].append(link[1])
                if (other := follower.setdefault(first, second)) != second:
                    yield Fault(
                        place, f'task "{first}" has two direct followers, "{other}" and "{second}".'
                    )
                if (other := leader.setdefault(second, first)) != first:
                    yield Fault(
                        place, f'task "{second}" has two direct leaders, "{other}" and "{first}".'
                    )
        for loop in loops(followers):
            yield Fault(
                places[loop[-1], loop[0]],
                f"adjacent chains run in a loop: {tasks.loop(loop)}. Remove one of these links.",
            )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        seat, span = balance.seat, balance.span
        for first, second in self.line.follower.items():
            if first not in seat or second not in seat:
                continue
            demand = f'task "{second}" must directly follow "{first}"'
            if seat[first] != seat[second]:
                yield Breach(f"{demand}, but they have different workers.", [first, second])
                continue
            gap = self.line.between(first, second)
            if first in span and second in span and span[first][1] + gap != span[second][0]:
                yield Breach(
                    f"{demand}, which ends at {amount(span[first][1])}"
                    f"{f' and is {amount(gap)} away' if gap else ''}, "
                    f"but starts at {amount(span[second][0])}.",
                    [first, second],
                    *seat[first],
                )

    def linked_tasks(self) -> Iterator[tuple[str, Sequence[str]]]:
        return ((self.link, chain) for chain in self.line.chains)
