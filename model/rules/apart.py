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
from taktline.model.rules.groups import TaskGroupRule, by_station, by_worker
from taktline.model.timetable import Timetable
from taktline.model.wording import listed, quoted, worker_at
from taktline.v1.solution_pb2 import Rule


class ApartRule(TaskGroupRule):
    """A rule whose groups' tasks must not share a worker, or a station."""

    def compiled_groups(self, blocks: Blocks) -> Lists:
        """The groups, of blocks."""
        return Lists.of([[blocks.block_of[t] for t in each.tasks] for each in self.groups]).groups()

    def _refuse_sharing(self, together: Lists, names: Names, place: str) -> None:
        leader = leaders(together, len(names.blocks.tasks))
        for group in self.groups:
            seen: dict[int, str] = {}
            for task in group.tasks:
                shared = int(leader[names.blocks.block_of[task]])
                if (other := seen.setdefault(shared, task)) != task:
                    raise InfeasibleError(
                        f"{listed('task', [other, task])} must have different {place}s, "
                        f"but other rules give them the same {place}",
                        names.ids(np.flatnonzero(leader == shared)),
                    )


class DifferentWorkers(ApartRule):
    """No two tasks of a group share a worker."""

    kind = Rule.RULE_DIFFERENT_WORKERS
    scope = Scope.WORKERS
    group_field = GroupField("different_workers", "tasks")
    demand = "need different workers"
    link = "Not the same worker as"

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for _, parts in self.split(balance, by_worker):
            for part in parts:
                if len(part) > 1:
                    seat, tasks = balance.seat[part[0]], quoted(part, most=None)
                    yield Breach(
                        f"{tasks} {self.demand}, but share {worker_at(*seat)}.", part, *seat
                    )

    def kind_limits(self) -> Iterator[KindLimit]:
        return (KindLimit({task: task for task in group.tasks}, 1) for group in self.groups)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        return {"different_workers": self.compiled_groups(blocks)}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        self._refuse_sharing(problem.same_worker, names, "worker")

    def violation_count(self, balance: Timetable) -> int:
        return self.pairs(balance, by_worker, sharing=True)


class DifferentStations(ApartRule):
    """No two tasks of a group share a station."""

    kind = Rule.RULE_DIFFERENT_STATIONS
    scope = Scope.STATIONS
    group_field = GroupField("different_stations", "tasks")
    needs_stations = True
    demand = "need different stations"
    link = "Not the same station as"

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for _, parts in self.split(balance, by_station):
            for part in parts:
                if len(part) > 1:
                    station, tasks = balance.seat[part[0]][0], quoted(part, most=None)
                    yield Breach(f'{tasks} {self.demand}, but share "{station}".', part, station)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        return {"different_stations": self.compiled_groups(blocks)}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        self._refuse_sharing(problem.same_station, names, "station")

    def violation_count(self, balance: Timetable) -> int:
        return self.pairs(balance, by_station, sharing=True)
