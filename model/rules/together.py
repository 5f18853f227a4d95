"""Rule 9: the tasks of a group share a worker, or a station."""

from collections.abc import Iterator
from typing import Any

from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Lists
from taktline.model.rules.base import Breach, GroupField, Scope
from taktline.model.rules.groups import TaskGroupRule
from taktline.model.timetable import Timetable
from taktline.model.wording import quoted
from taktline.v1.solution_pb2 import Rule


class TogetherRule(TaskGroupRule):
    """All tasks of a group share a worker, or a station if that is the rule's scope."""

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for group in self.groups:
            if len(held := self.holders(balance, group)) > 1:
                tasks, stations = balance.seated(group), quoted([at for at, _ in held], most=None)
                why = f"are at {stations}" if self.scope is Scope.STATIONS else f"have {len(held)}"
                yield Breach(f"{quoted(tasks, most=None)} {self.demand}, but {why}.", tasks)

    def ties(self, blocks: Blocks) -> Lists:
        """The groups of a U. Elsewhere they are part of the blocks' order."""
        groups = self.groups if self.line.message.u_shaped else ()
        return Lists.of([sorted({blocks.block_of[t] for t in group}) for group in groups]).groups()

    def violation_count(self, balance: Timetable) -> int:
        return self.pairs(balance, sharing=False)


class SameWorker(TogetherRule):
    """All tasks of a group share a worker."""

    kind = Rule.RULE_SAME_WORKER
    scope = Scope.WORKERS
    group_field = GroupField("same_worker", "tasks")
    demand = "must share a worker"
    link = "Same worker as"

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        return {"same_worker": Lists.of(blocks.same_worker), "tied_workers": self.ties(blocks)}


class SameStation(TogetherRule):
    """All tasks of a group share a station."""

    kind = Rule.RULE_SAME_STATION
    scope = Scope.STATIONS
    group_field = GroupField("same_station", "tasks")
    demand = "must share a station"
    link = "Same station as"

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        return {"same_station": Lists.of(blocks.same_station), "tied_stations": self.ties(blocks)}
