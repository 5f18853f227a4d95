"""Today's balance of a line: what it pins down, and how another differs from it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from taktline.model.aims.current_plan import ELSEWHERE, NOWHERE, UNCAPPED, CurrentPlan
from taktline.model.changes import seats_of_people
from taktline.model.errors import InfeasibleError
from taktline.model.options import Options
from taktline.model.problem import MoveCap, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.names import Names
from taktline.model.problem.ranges import tightened
from taktline.model.problem.reshaping import with_stations
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Balance

MOST_CREW = 1000
"""The highest worker's number that a search could keep."""


class CurrentBalance:
    """Today's balance in the line's own ids, with the limits on changing it."""

    def __init__(self, line: ValidLine, balance: Balance, options: Options) -> None:
        self.places = {each.task: each for each in balance.assignments if each.task in line.tasks}
        """The assignment of each task that the line still has."""
        self.frozen_stations = shut = frozenset(options.frozen_stations)
        held = (task for task, each in self.places.items() if each.station in shut)
        self.frozen_tasks = frozenset([*options.frozen_tasks, *held])
        self.freezes = bool(self.frozen_tasks or shut)
        self.max_moves = options.max_moves
        self.people = seats_of_people(balance)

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

    def with_frozen_crews(self, line: ValidLine) -> ValidLine:
        """The line with rules that keep frozen tasks together, and apart, as they are today."""
        crews: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
        for task, each in self.places.items():
            if task in self.frozen_tasks and each.worker:
                crews[each.station][each.worker].append(task)
        held = line.copy()
        for crew in crews.values():
            held.message.rules.different_workers.add(tasks=[tasks[0] for tasks in crew.values()])
            for tasks in crew.values():
                held.message.rules.same_worker.add(tasks=tasks)
        return held

    def compiled(
        self, line: ValidLine, problem: Problem, names: Names
    ) -> tuple[Problem, Names, CurrentPlan]:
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
        today = CurrentPlan(
            Lists.sized(sizes, stations), workers, frozen, cap, people=self._people(names)
        )
        move_cap = MoveCap(today.homes, cap) if cap < len(workers) else None
        problem = problem._replace(places=places, move_cap=move_cap)
        if self.freezes:
            problem = self._frozen(problem, names, today)
        return problem, replace(names, keeps_numbers=True, known_stations=used), today

    def _people(self, names: Names) -> Ints:
        """Each present person's station and worker. It is empty if nobody is named."""
        present = names.staff.present if names.staff and self.people else []
        homes = np.full((2, len(present)), NOWHERE)
        for person, name in enumerate(present):
            if seat := self.people.get(name):
                station = names.position(seat[0])
                homes[:, person] = ELSEWHERE if station is None else station, seat[1] - 1
        return homes

    def _closed(self, problem: Problem, names: Names, used: int) -> Problem:
        """Today's stations, and behind them one for each block that could go there."""
        spare = problem.blocks
        if self.max_moves is not None:
            spare = min(spare, self.max_moves + len(names.task_ids) - len(self.places))
        # Ranges are only meaningful on a line with room for every block.
        count = max(used + spare, int((problem.first + problem.stations - problem.last).max()))
        return with_stations(problem, count)._replace(open_ended=False)

    def _homes(
        self, line: ValidLine, tasks: list[str], names: Names, places: np.ndarray
    ) -> Iterator[tuple[int, int, bool]]:
        """Yields the tasks' homes, and restores the places that only a worker's number needs."""
        for task in tasks:
            if (each := self.places.get(task)) is None:
                continue
            station, frozen = names.position(each.station), task in self.frozen_tasks
            room = 0 if station is None else min(line.highest_worker(each.station), MOST_CREW)
            if frozen and not (room and each.worker <= room):
                what = f"has no worker {each.worker}" if room else "is closed or gone"
                raise InfeasibleError(f'task "{task}" is at station "{each.station}", which {what}')
            if station is None or not room:
                yield NOWHERE, NOWHERE, frozen
                continue
            # One past the places stands for a worker whose place is gone.
            if each.worker <= room and not line.message.places:
                places[station] = max(places[station], each.worker)
            yield station, min(each.worker, MOST_CREW + 1) - 1, frozen

    def _frozen(self, problem: Problem, names: Names, today: CurrentPlan) -> Problem:
        held = today.homes.owners()[today.frozen > 0]
        first, last = problem.first.copy(), problem.last.copy()
        np.maximum.at(first, held, today.homes.items[today.frozen > 0])
        np.minimum.at(last, held, today.homes.items[today.frozen > 0])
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
            raise InfeasibleError(f"no station can take {names.tasks(stuck[:1])}")
        held_in_place = problem._replace(first=first, last=last, sites=Lists.of(sites), frozen=True)
        if problem.named_places:
            held_in_place = held_in_place._replace(reach=_frozen_reach(problem, names, today))
        return tightened(held_in_place, names)


def _frozen_reach(problem: Problem, names: Names, today: CurrentPlan) -> Lists:
    """The blocks' reach, with a frozen one held to its named place, which cannot be renumbered."""
    reach = problem.reach.rows()
    is_held = (today.frozen > 0) & (today.workers != NOWHERE)
    for block, worker in zip(today.homes.owners()[is_held], today.workers[is_held], strict=True):
        if worker not in reach[block]:
            raise InfeasibleError(f"worker {worker + 1} does not reach {names.tasks([block])}")
        reach[block] = [worker]
    return Lists.of(reach)


def _share_within_groups(
    problem: Problem, sites: list[list[int]], first: np.ndarray, last: np.ndarray
) -> None:
    """Gives the blocks of each `same_station` group the range and the sites that they share."""
    for group in problem.same_station.rows():
        first[group], last[group] = first[group].max(), last[group].min()
        if limits := [set(sites[block]) for block in group if sites[block]]:
            common = sorted(set.intersection(*limits))
            for block in group:
                sites[block], last[block] = common, last[block] if common else -1
