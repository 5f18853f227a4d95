"""Rule 10: no two tasks of a group share a worker, or a station."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.problem import Problem, leaders
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Lists
from taktline.model.problem.names import Names
from taktline.model.rules.base import Breach, GroupField, KindLimit, Scope
from taktline.model.rules.groups import TaskGroupRule
from taktline.model.timetable import Timetable
from taktline.model.wording import listed, quoted, worker_at
from taktline.v1.solution_pb2 import Rule


class ApartRule(TaskGroupRule):
    """No two tasks of a group share a worker, or a station if that is the rule's scope."""

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for group in self.groups:
            for seat, tasks in self.holders(balance, group).items():
                if len(tasks) > 1:
                    shared = f'"{seat[0]}"' if self.scope is Scope.STATIONS else worker_at(*seat)
                    message = f"{quoted(tasks, most=None)} {self.demand}, but share {shared}."
                    yield Breach(message, tasks, *seat)

    def kind_limits(self) -> Iterator[KindLimit]:
        for group in () if self.scope is Scope.STATIONS else self.groups:
            yield KindLimit({task: task for task in group}, 1)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        groups = Lists.of([[blocks.block_of[task] for task in group] for group in self.groups])
        column = "different_stations" if self.scope is Scope.STATIONS else "different_workers"
        return {column: groups.groups()}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        noun, together = "worker", problem.same_worker
        if self.scope is Scope.STATIONS:
            noun, together = "station", problem.same_station
        leader = leaders(together, problem.blocks)
        for group in self.groups:
            seen: dict[int, str] = {}
            for task in group:
                shared = int(leader[names.blocks.block_of[task]])
                if (other := seen.setdefault(shared, task)) != task:
                    raise InfeasibleError(
                        f"{listed('task', [other, task])} must have different {noun}s, "
                        f"but other rules give them the same {noun}",
                        names.ids(np.flatnonzero(leader == shared)),
                    )

    def violation_count(self, balance: Timetable) -> int:
        return self.pairs(balance, sharing=True)


class DifferentWorkers(ApartRule):
    """No two tasks of a group share a worker."""

    kind = Rule.RULE_DIFFERENT_WORKERS
    scope = Scope.WORKERS
    group_field = GroupField("different_workers", "tasks")
    demand = "need different workers"
    link = "Not the same worker as"


class DifferentStations(ApartRule):
    """No two tasks of a group share a station."""

    kind = Rule.RULE_DIFFERENT_STATIONS
    scope = Scope.STATIONS
    group_field = GroupField("different_stations", "tasks")
    needs_stations = True
    demand = "need different stations"
    link = "Not the same station as"
