"""Where each block's tasks are today, and how far a plan strays from that."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.roster import NOBODY
from taktline.model.problem.windows import Window

NOWHERE = -1
"""The station of a task whose own is gone, and the worker of one whose worker is not known."""
ELSEWHERE = -2
"""The station of a person who works today, but outside the window or at a station that is gone."""
UNCAPPED = 2**62


class CurrentPlan(NamedTuple):
    """Today's balance in a problem's terms. A task's *home* is its current station."""

    homes: Lists
    """For each block, the current station of each of its tasks that has one."""
    workers: Ints
    frozen: Ints
    """For each item of `homes`: its current worker, and whether it must keep that worker."""
    max_moves: int = UNCAPPED
    changes_are_moves: bool = False
    """Whether a change of worker within a station is a move too. Only annealing handles that."""
    people: Ints = np.zeros((2, 0), np.int64)
    """Each person's station and worker today. It is empty if the balance names nobody."""

    @staticmethod
    def empty(blocks: int) -> "CurrentPlan":
        """The current plan of a line that has no current balance, so that nothing is a move."""
        nothing = np.zeros(0, np.int64)
        return CurrentPlan(Lists.sized(np.zeros(blocks, np.int64), nothing), nothing, nothing)

    def moved(self, plan: Plan) -> Ints:
        """The block of each task that changes station, or worker if that is a move."""
        owners = self.homes.owners()
        moved = np.compress(plan.station[owners] != self.homes.items, owners)
        return np.concatenate((moved, self.reseated(plan))) if self.changes_are_moves else moved

    def reseated(self, plan: Plan) -> Ints:
        """The block of each task that changes worker within its station."""
        owners = self.homes.owners()
        return np.compress(self._staying(plan) & (plan.worker[owners] != self.workers), owners)

    def changed_people(self, plan: Plan) -> tuple[Ints, Ints]:
        """A block of each person who changes station, and of each who is new on their seat."""
        if not self.people.size:
            return plan.station[:0], plan.station[:0]
        firsts = np.unique(plan.seats(), return_index=True)[1]
        copies, seats = np.nonzero(plan.people[:, firsts] != NOBODY)
        blocks = firsts[seats]
        station, worker = self.people[:, plan.people[copies, blocks]]
        is_away = station != plan.station[blocks]
        return blocks[is_away & (station != NOWHERE)], blocks[
            is_away | (worker != plan.worker[blocks])
        ]

    def within(self, window: Window) -> "CurrentPlan":
        """The homes of a window's blocks. One outside it is a move whatever happens inside."""
        items = Lists(self.homes.starts, np.arange(len(self.workers))).take(window.blocks)
        stations = self.homes.items[items.items]
        positions = np.searchsorted(window.stations, stations)
        homes = Lists(
            items.starts, np.where(np.isin(stations, window.stations), positions, NOWHERE)
        )
        at, number = self.people
        outside = np.where(at == NOWHERE, NOWHERE, ELSEWHERE)
        at = np.where(np.isin(at, window.stations), np.searchsorted(window.stations, at), outside)
        workers, frozen = self.workers[items.items], self.frozen[items.items]
        return self._replace(
            homes=homes, workers=workers, frozen=frozen, people=np.array([at, number])
        )

    def aligned(self, plan: Plan, problem: Problem) -> Plan:
        """The plan with each crew numbered so that many tasks, and all frozen ones, keep theirs."""
        if problem.named_places:  # There a number says where the worker stands.
            return plan
        owners, places = self.homes.owners(), problem.places
        unsettled = np.isin(self.homes.items, plan.station[self.reseated(plan)])
        items = np.flatnonzero(unsettled & self._staying(plan))
        kept: dict[int, dict[tuple[int, int], int]] = defaultdict(lambda: defaultdict(int))
        weights = 1 + self.frozen[items] * len(owners)
        columns = self.homes.items[items], plan.worker[owners[items]], self.workers[items], weights
        for station, worker, home, weight in np.column_stack(columns).tolist():
            if home < places[station]:
                kept[station][worker, home] += weight

        numbered = plan.worker.copy()
        hosted = Lists.grouped(plan.station, np.arange(len(numbered)), len(places))
        for station, pairs in kept.items():
            blocks = hosted.items[hosted.starts[station] : hosted.starts[station + 1]]
            crew = plan.worker[blocks].tolist()
            number = _best_numbers(pairs, sorted(set(crew)))
            numbered[blocks] = [number[worker] for worker in crew]
        return plan._replace(worker=numbered)

    def _staying(self, plan: Plan) -> np.ndarray:
        at_home = plan.station[self.homes.owners()] == self.homes.items
        return np.asarray(at_home & (self.workers != NOWHERE))


def _best_numbers(kept: dict[tuple[int, int], int], crew: list[int]) -> dict[int, int]:
    """Pairs workers with old numbers greedily, unless they are better off as they are."""
    number: dict[int, int] = {}
    for worker, home in sorted(kept, key=kept.__getitem__, reverse=True):
        if worker not in number and home not in number.values():
            number[worker] = home
    free = (home for home in range(len(crew)) if home not in number.values())
    for worker in crew:
        if worker not in number:
            number[worker] = next(free)
    unchanged = {worker: worker for worker in crew}
    return max(unchanged, number, key=lambda each: sum(kept.get(pair, 0) for pair in each.items()))
