"""What the engines do with a turn when moves or a second aim count."""

from contextlib import suppress
from random import Random

import numpy as np

from taktline.heuristics.annealing import COLD, HOT, anneal
from taktline.heuristics.arranging import arrange
from taktline.heuristics.cooling import Cooling
from taktline.heuristics.layout import new_layout
from taktline.heuristics.pricing import new_tariff
from taktline.heuristics.refining import refine
from taktline.heuristics.scored import Scored
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.goal import EXTREMES, Figure, Goal
from taktline.model.nearest import nearest_plan
from taktline.model.ranges import tightened
from taktline.model.windows import Window
from taktline.solver.attention import Attention, between
from taktline.solver.rota import TURN_WORK
from taktline.solver.stall import Stall
from taktline.solver.workbench import Workbench
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH

NEAR_WINDOWS = 60, 600
"""In blocks. A few moves reach no further."""
WIDE_WINDOWS = 1500, 3000
"""Idle time has to spread far to even out."""
FEES = 0.004, 0.1
"""For a move, in workers. A low one finds fewer workers, and a high one fewer moves."""
FEWEST_MOVES = 4


class _Refining:
    """Anneals a window under a tariff, until that stalls."""

    alone = False
    wait = 0.0

    def __init__(self, bench: Workbench, stall: Stall) -> None:
        self._bench = bench
        self._stall = stall
        self._attention = Attention(bench.problem.stations)

    def share(self) -> float:
        return 0.0 if self._stall.has_come else 1.0

    def turn(self, random: Random, budget: Budget) -> bool:
        bench = self._bench
        centre = int(self._attention.preference(self._trouble(random)).argmax())
        window, base = bench.window(centre, self._window_size(random), random)
        work = self._attention.pay(window)
        part = self._improved(window, base, work, random, budget) if window.blocks.size else None
        paid = part is not None and bench.submit(window, part, ENGINE_LOCAL_SEARCH)
        budget.spend(TURN_WORK)
        self._stall.note(bench.rank, budget.work)
        return paid

    def _trouble(self, random: Random) -> np.ndarray:
        """The stations worth a window."""
        return np.flatnonzero(self._bench.current.stations[:, 1])

    def _window_size(self, random: Random) -> int:
        return int(between(*NEAR_WINDOWS, random))

    def _improved(
        self, window: Window, base: Scored, work: float, random: Random, budget: Budget
    ) -> Scored | None:
        raise NotImplementedError

    def _refined(
        self,
        window: Window,
        base: Scored,
        goal: Goal,
        cooling: Cooling,
        fee: float,
        random: Random,
        budget: Budget,
    ) -> Scored:
        gathering = self._bench.rates.gathering if goal.aims[-1] == "workers" else 0.0
        rates = self._bench.rates._replace(gathering=gathering)
        layout = new_layout(window.problem, rates, random.getrandbits(32))
        arrange(layout, window.plan)
        outside = _extremes_outside(self._bench.goal, base, window)
        tariff = new_tariff(layout, window.plan, goal, fee, outside, random)
        return refine(layout, tariff, cooling, budget)


class Mending(_Refining):
    """Repairs a plan, and saves workers, with few moves. The cheapest savings come first."""

    def _trouble(self, random: Random) -> np.ndarray:
        current = self._bench.current
        if (broken := current.broken_stations()).size:
            return broken
        if self._bench.rank[1]:
            return np.unique(current.plan.station[self._bench.goal.anchor.moved(current.plan)])
        _, workers, wages = current.stations.T
        idle = wages - workers / 2
        return np.flatnonzero(idle >= idle.max() * random.random() ** 0.5)

    def _improved(
        self, window: Window, base: Scored, work: float, random: Random, budget: Budget
    ) -> Scored:
        goal = self._bench.goal.up_to("workers").within(window)
        spare = goal.anchor.max_moves - len(self._bench.goal.anchor.moved(base.plan))
        progress = budget.work / (budget.work + max(budget.left(), 1e-9))
        quota = min(spare, max(FEWEST_MOVES, int(spare * progress)))
        if self._bench.goal.anchor.move_limit:
            allowed = max(0, len(goal.anchor.moved(window.plan)) + quota)
            goal = goal._replace(anchor=goal.anchor._replace(max_moves=allowed))
        fee = between(*FEES, random)
        cooling = Cooling(max(HOT, fee / 3) * 2 ** random.uniform(-1, 1), COLD, work)
        return self._refined(window, base, goal, cooling, fee, random, budget)


class Homing(_Refining):
    """Takes tasks back to their stations and workers."""

    def _trouble(self, random: Random) -> np.ndarray:
        anchor, plan = self._bench.goal.anchor, self._bench.current.plan
        return np.unique(plan.station[np.concatenate((anchor.moved(plan), anchor.reseated(plan)))])

    def _improved(
        self, window: Window, base: Scored, work: float, random: Random, budget: Budget
    ) -> Scored:
        fee = between(*FEES, random)
        cooling = Cooling(fee * between(0.15, 0.6, random), fee / 100, work)
        goal = self._bench.goal.within(window)
        return self._refined(window, base, goal, cooling, fee, random, budget)


class Evening(_Refining):
    """Evens out load or strain, or the models' overloads, among the workers that there are."""

    def _window_size(self, random: Random) -> int:
        return int(between(*WIDE_WINDOWS, random))

    def _improved(
        self, window: Window, base: Scored, work: float, random: Random, budget: Budget
    ) -> Scored:
        cooling = Cooling(HOT * between(0.2, 2, random), COLD / 5, work)
        goal = self._bench.goal.within(window)
        return self._refined(window, base, goal, cooling, 0.0, random, budget)


class Closing(_Refining):
    """Closes a station, and lets plain annealing find room for its workers at the others."""

    def _improved(
        self, window: Window, base: Scored, work: float, random: Random, budget: Budget
    ) -> Scored | None:
        crews = base.stations[window.stations.start : window.stations.stop, 1]
        places = np.where(crews > 0, window.problem.places, 0)
        places[min(np.flatnonzero(crews), key=lambda at: crews[at] * random.uniform(1, 3))] = 0
        sites = window.problem.sites.renumbered(np.where(places > 0, np.arange(len(places)), -1))
        homeless = (sites.sizes() == 0) & (window.problem.sites.sizes() > 0)
        if places.sum() < crews.sum() or homeless.any():
            return None
        with suppress(InfeasibleError):
            problem = tightened(window.problem._replace(places=places, sites=sites))
            layout = new_layout(problem, self._bench.rates, random.getrandbits(32))
            cooling = Cooling(HOT * between(1, 4, random), COLD, work)
            plan = nearest_plan(problem, window.plan)
            return anneal(layout, plan, cooling, budget, enough=int(crews.sum()))
        return None


PLAYERS = {
    "moves": Homing,
    "level": Evening,
    "strain": Evening,
    "horizontal": Evening,
    "stations": Closing,
}


def _extremes_outside(goal: Goal, base: Scored, window: Window) -> np.ndarray:
    crews = base.stations[:, 1].astype(np.int64)
    before = int(crews[: window.stations.start].sum())
    inside = slice(before, before + int(crews[window.stations.start : window.stations.stop].sum()))
    totals = np.delete(goal.measures.totals(base.plan), inside, axis=0)
    outside = np.zeros(len(Figure))
    for measure, (peak, least) in EXTREMES.items():
        outside[peak] = totals[:, measure].max(initial=0)
        outside[least] = -totals[:, measure].min(initial=np.inf)
    return outside
