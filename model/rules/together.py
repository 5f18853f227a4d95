"""Rule 9: the tasks of a group share a worker, or a station."""

from collections.abc import Iterator
from typing import Any

from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Lists
from taktline.model.rules.base import Breach, GroupField, Scope
from taktline.model.rules.groups import TaskGroupRule, by_station, by_worker
from taktline.model.timetable import Timetable
from taktline.model.wording import quoted
from taktline.v1.solution_pb2 import Rule


class SameWorker(TaskGroupRule):
    """All tasks of a group share a worker."""

    kind = Rule.RULE_SAME_WORKER
    scope = Scope.WORKERS
    group_field = GroupField("same_worker", "tasks")
    demand = "must share a worker"
    link = "Same worker as"

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for tasks, parts in self.split(balance, by_worker):
            if len(parts) > 1:
                message = f"{quoted(tasks, most=None)} {self.demand}, but have {len(parts)}."
                yield Breach(message, tasks)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        return {"same_worker": Lists.of(blocks.same_worker)}

    def violation_count(self, balance: Timetable) -> int:
        return self.pairs(balance, by_worker, sharing=False)


class SameStation(TaskGroupRule):
    """All tasks of a group share a station."""

    kind = Rule.RULE_SAME_STATION
    scope = Scope.STATIONS
    group_field = GroupField("same_station", "tasks")
    demand = "must share a station"
    link = "Same station as"

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for tasks, parts in self.split(balance, by_station):
            if len(parts) > 1:
                stations = quoted([balance.seat[part[0]][0] for part in parts], most=None)
                message = f"{quoted(tasks, most=None)} {self.demand}, but are at {stations}."
                yield Breach(message, tasks)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        return {"same_station": Lists.of(blocks.same_station)}

    def violation_count(self, balance: Timetable) -> int:
        return self.pairs(balance, by_station, sharing=False)
