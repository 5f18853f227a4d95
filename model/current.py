"""Today's balance of a line: what it pins down, and how another differs from it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from taktline.model.anchor import NOWHERE, UNCAPPED, Anchor
from taktline.model.errors import InfeasibleError
from taktline.model.lists import Lists
from taktline.model.names import Names
from taktline.model.problem import Problem
from taktline.model.ranges import tightened
from taktline.model.windows import with_stations
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Assignment, Balance

MOST_CREW = 1000
"""A higher number names no worker that a search could keep."""


@dataclass(frozen=True)
class Current:
    places: dict[str, Assignment]
    """By id, for the tasks that the line still has."""
    frozen_tasks: frozenset[str]
    """Those of the frozen stations too."""
    frozen_stations: frozenset[str]
    max_moves: int | None

    @staticmethod
    def of(
        line: Line,
        balance: Balance,
        max_moves: int | None,
        frozen_tasks: Sequence[str],
        frozen_stations: Sequence[str],
    ) -> "Current":
        ids, stations = {task.id for task in line.tasks}, frozenset(frozen_stations)
        places = {each.task: each for each in balance.assignments if each.task in ids}
        held = (task for task, each in places.items() if each.station in stations)
        return Current(places, frozenset([*frozen_tasks, *held]), stations, max_moves)

    @property
    def freezes(self) -> bool:
        return bool(self.frozen_tasks or self.frozen_stations)

    def breaches(self, balance: Balance) -> Iterator[str]:
        """How a balance breaks the freezes or the cap. It reads ids alone, as the checker does."""
        moves = 0
        for new in balance.assignments:
            old = self.places.get(new.task)
            moves += old is not None and old.station != new.station
            if old is not None and new.task in self.frozen_tasks:
                if old.station != new.station or old.worker not in (0, new.worker):
                    yield f'task "{new.task}" is frozen, but changes its station or worker.'
            elif new.station in self.frozen_stations:
                yield f'station "{new.station}" is frozen, but takes task "{new.task}".'
        if self.max_moves is not None and moves > self.max_moves:
            yield f"{moves} tasks move, but the cap is {self.max_moves}."

    def with_frozen_crews(self, line: Line) -> Line:
        """Frozen tasks stay together, and apart, as they are. Then each can keep its worker."""
        crews: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        for task, each in self.places.items():
            if task in self.frozen_tasks and each.worker:
                crews[each.station][each.worker].append(task)
        held = Line()
        held.CopyFrom(line)
        for crew in crews.values():
            held.rules.different_workers.add(tasks=[tasks[0] for tasks in crew.values()])
            for tasks in crew.values():
                held.rules.same_worker.add(tasks=tasks)
        return held

    def anchored(self, line: Line, problem: Problem, names: Names) -> tuple[Problem, Names, Anchor]:
        """The problem on stations that keep their numbers. Raises InfeasibleError over a freeze."""
        named = [*(each.station for each in self.places.values()), *self.frozen_stations]
        used = max((names.position(station) or 0 for station in named), default=0) + 1
        if problem.open_ended:
            problem = self._closed(problem, names, used)
        places, homes = problem.places.copy(), []
        for tasks in names.blocks.tasks:
            ids = [names.task_ids[task] for task in tasks]
            homes.append(list(self._homes(line, ids, names, places)))
        stations, workers, frozen = (
            np.array([home for block in homes for home in block], np.int64).reshape(-1, 3).T.copy()
        )
        sizes = np.array([len(block) for block in homes], np.int64)
        cap = UNCAPPED if self.max_moves is None else self.max_moves
        anchor = Anchor(Lists.sized(sizes, stations), workers, frozen, cap)
        problem = problem._replace(places=places)
        if self.freezes:
            problem = self._frozen(problem, names, anchor)
        return problem, replace(names, keeps_numbers=True, known_stations=used), anchor

    def _closed(self, problem: Problem, names: Names, used: int) -> Problem:
        """Today's stations, and behind them one for each block that could go there."""
        spare = problem.blocks
        if self.max_moves is not None:
            spare = min(spare, self.max_moves + len(names.task_ids) - len(self.places))
        # Ranges are only meaningful on a line with room for every block.
        count = max(used + spare, int((problem.first + problem.stations - problem.last).max()))
        return with_stations(problem, count)._replace(open_ended=False)

    def _homes(
        self, line: Line, tasks: list[str], names: Names, places: np.ndarray
    ) -> Iterator[tuple[int, int, bool]]:
        """Also restores the places that compiling found no use for, but a worker's number has."""
        for task in tasks:
            if (each := self.places.get(task)) is None:
                continue
            station, frozen = names.position(each.station), task in self.frozen_tasks
            room = 0 if station is None else min(_places(line, station), MOST_CREW)
            if frozen and not (room and each.worker <= room):
                what = f"has no worker {each.worker}" if room else "is closed or gone"
                raise InfeasibleError(
                    f'task "{task}" is frozen at station "{each.station}", which {what}'
                )
            if station is None or not room:
                yield NOWHERE, NOWHERE, frozen
                continue
            # One past the places stands for a worker whose place is gone.
            places[station] = max(places[station], each.worker if each.worker <= room else 0)
            yield station, min(each.worker, MOST_CREW + 1) - 1, frozen

    def _frozen(self, problem: Problem, names: Names, anchor: Anchor) -> Problem:
        held = anchor.homes.owners()[anchor.frozen > 0]
        first, last = problem.first.copy(), problem.last.copy()
        np.maximum.at(first, held, anchor.homes.items[anchor.frozen > 0])
        np.minimum.at(last, held, anchor.homes.items[anchor.frozen > 0])
        sites = problem.sites.rows()
        shut = {names.position(station) for station in self.frozen_stations}
        for block, tasks in enumerate(names.blocks.tasks if shut else []):
            if all(names.task_ids[task] in self.frozen_tasks for task in tasks):
                continue
            reach = range(first[block], last[block] + 1)
            if any(station in reach for station in shut if station is not None):
                usable = (at for at in sites[block] or reach if problem.places[at])
                sites[block] = [at for at in usable if at not in shut]
                last[block] = last[block] if sites[block] else -1
        _share_within_groups(problem, sites, first, last)
        if (stuck := np.flatnonzero(last < first)).size:
            raise InfeasibleError(
                f"with the frozen parts as they are, no station can take {names.tasks(stuck[:1])}"
            )
        held_in_place = problem._replace(first=first, last=last, sites=Lists.of(sites), frozen=True)
        try:
            return tightened(held_in_place, names)
        except InfeasibleError as proof:
            raise InfeasibleError(f"with the frozen parts as they are, {proof}") from None


def _share_within_groups(
    problem: Problem, sites: list[list[int]], first: np.ndarray, last: np.ndarray
) -> None:
    """The blocks of one station must have the same range and sites."""
    for group in problem.same_station.rows():
        first[group], last[group] = first[group].max(), last[group].min()
        if limits := [set(sites[block]) for block in group if sites[block]]:
            common = sorted(set.intersection(*limits))
            for block in group:
                sites[block], last[block] = common, last[block] if common else -1


def _places(line: Line, station: int) -> int:
    if line.stations and line.stations[station].HasField("max_workers"):
        return line.stations[station].max_workers
    return line.max_workers_per_station if line.HasField("max_workers_per_station") else 1
