"""What the engines do with a turn when moves or stations count."""

from contextlib import suppress
from random import Random

import numpy as np

from taktline.heuristics.annealing.aim_weights import evicting, new_aim_weights
from taktline.heuristics.annealing.aims import anneal_for_aims
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.aims.goal import Figure
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Plan
from taktline.model.problem.ranges import tightened
from taktline.model.problem.windows import Window, cut_window, stretch_around
from taktline.solver.request.outdated import repaired_plan
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.related_stations import company, draw
from taktline.solver.search.scheduler import TURN_WORK
from taktline.solver.search.stall import Stall
from taktline.solver.search.window_work import WindowWork, between
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH

Attempt = tuple[Window, Scored | None]

NEAR_WINDOWS = 60, 600
"""In blocks."""
HOMING_WINDOWS = 30, 600
SAVING_WINDOWS = 200, 2000
"""A worker's tasks need many places to go to, the more the tighter the line."""
FEES = 0.01, 0.15
"""For a move, in workers. A low one finds fewer workers, and a high one fewer moves."""
WARMTH = 0.15, 0.6
"""The first temperature, in fees. Above this range, a window forgets where its blocks belong."""
RENTS = 2.0, 30.0
"""On a worker who is to go. Above 2, it pays at first to overload the others."""
FEWEST_MOVES = 30
"""What a window may spend at first. On a tight line, it takes about so many to save a worker."""
WORK_PER_BLOCK = 3e-5, 3e-4
HOMING_SHARE = 0.3
"""Of the turns at saving workers. Each task that goes home frees a move."""


class AimAnnealing:
    """Anneals one window after another, until that stalls."""

    alone = False
    wait = 0.0

    def __init__(self, ranked: RankedPlan, stall: Stall) -> None:
        self._ranked = ranked
        self._stall = stall
        self._window_work = WindowWork(ranked.problem.stations)
        self._paid = True

    def share(self) -> float:
        return 0.0 if self._stall.has_come else 1.0

    def turn(self, random: Random, budget: Budget) -> bool:
        ranked, base = self._ranked, self._ranked.current
        window, part = self._attempt(base, random, budget)
        paid = part is not None and ranked.submit(window, part, ENGINE_LOCAL_SEARCH)
        self._paid = paid
        budget.spend(TURN_WORK)
        self._stall.note(ranked.rank, budget.work)
        return paid

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> Attempt:
        raise NotImplementedError

    def _neediest(self, stations: np.ndarray) -> int:
        return int(self._window_work.preference(stations).argmax())

    def _stretch(self, base: Scored, sizes: tuple[int, int], random: Random) -> Window:
        """Around the manned station that has had least attention."""
        problem, centre = self._ranked.problem, self._neediest(np.flatnonzero(base.stations[:, 1]))
        held = np.maximum(np.bincount(base.plan.station, minlength=problem.stations), 1).tolist()
        blocks = int(between(*sizes, random))
        stations = stretch_around(centre, held, [True] * len(held), blocks, random)
        return cut_window(problem, base.plan, stations)


class MoveReduction(AimAnnealing):
    """Takes tasks back to their stations and workers."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> Attempt:
        today, plan = self._ranked.goal.today, base.plan
        strays = np.concatenate((today.moved(plan), today.reseated(plan)))
        centre = self._neediest(plan.station[strays if strays.size else 0])
        window = self._company(base, centre, between(*HOMING_WINDOWS, random), random)
        return window, self._near_home(window, today.max_moves, None, random, budget)

    def _company(self, base: Scored, centre: int, blocks: float, random: Random) -> Window:
        problem, today = self._ranked.problem, self._ranked.goal.today
        stations = company(problem, base, today, centre, int(blocks), random)
        return cut_window(problem, base.plan, stations)

    def _near_home(
        self, window: Window, spare: int, evicted: int | None, random: Random, budget: Budget
    ) -> Scored:
        """With so many more moves at most. `evicted` is a block whose worker is to go."""
        goal = self._ranked.goal.within(window)
        today = goal.today._replace(max_moves=max(0, len(goal.today.moved(window.plan)) + spare))
        scales = self._ranked.scales._replace(fullness_bonus=0.0)
        layout = new_layout(window.problem, scales, random.getrandbits(32))
        before = arrange(layout, window.plan)
        fee = between(*FEES, random)
        outside = np.zeros(len(Figure))
        weights = new_aim_weights(
            layout, window.plan, goal._replace(today=today), fee, outside, random
        )
        if evicted is not None:
            seat = layout.blocks["seat"][np.searchsorted(window.blocks, evicted)]
            weights = evicting(weights, layout, seat, between(*RENTS, random))
        self._window_work.pay(window)
        work = between(*WORK_PER_BLOCK, random) * window.problem.blocks
        cooling = Cooling(fee * between(*WARMTH, random), fee / 30, work)
        part = anneal_for_aims(layout, weights, cooling, budget)
        part = part._replace(plan=today.aligned(part.plan, window.problem.places))
        out = min(part, part.reverted(before), key=lambda each: goal.rank(each.plan))
        return arrange(new_layout(window.problem, self._ranked.scales), out.plan)


class Repair(MoveReduction):
    """Repairs a plan, and saves workers, with few moves. The cheapest savings come first."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> Attempt:
        ranked, today = self._ranked, self._ranked.goal.today
        spare = today.max_moves - len(today.moved(base.plan))
        progress = budget.work / (budget.work + max(budget.left(), 1e-9))
        quota = min(spare, max(FEWEST_MOVES, int(spare * progress)))
        if (broken := base.broken_stations()).size:
            centre, evicted = self._neediest(broken), None
            blocks = between(*NEAR_WINDOWS, random)
        elif spare < 0 or random.random() < HOMING_SHARE:
            return super()._attempt(base, random, budget)
        else:
            evicted = _lightly_loaded(ranked, base.plan, random)
            centre, blocks = base.plan.station[evicted], between(*SAVING_WINDOWS, random)
        window = self._company(base, centre, blocks, random)
        return window, self._near_home(window, quota, evicted, random, budget)


def _lightly_loaded(ranked: RankedPlan, plan: Plan, random: Random) -> int:
    """A block of a worker with much room."""
    problem, scales = ranked.problem, ranked.scales
    _, blocks, worker = np.unique(plan.seats(), return_index=True, return_inverse=True)
    by_time = np.bincount(worker, problem.duration) * scales.per_time
    by_strain = np.bincount(worker, problem.strain) * scales.per_strain
    room = 1 - by_time - scales.strain_weight * (by_strain - by_time)
    return int(blocks[draw(room**2, random)[0]])


class StationReduction(AimAnnealing):
    """Closes a station, and lets plain annealing find room for its workers at the others."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> Attempt:
        window = self._stretch(base, NEAR_WINDOWS, random)
        return window, self._closed(window, base.stations[window.stations, 1], random, budget)

    def _closed(
        self, window: Window, crews: np.ndarray, random: Random, budget: Budget
    ) -> Scored | None:
        work = self._window_work.pay(window)
        places = np.where(crews > 0, window.problem.places, 0)
        places[min(np.flatnonzero(crews), key=lambda at: crews[at] * random.uniform(1, 3))] = 0
        sites = window.problem.sites.renumbered(np.where(places > 0, np.arange(len(places)), -1))
        homeless = (sites.sizes() == 0) & (window.problem.sites.sizes() > 0)
        if places.sum() < crews.sum() or homeless.any():
            return None
        with suppress(InfeasibleError):
            problem = tightened(window.problem._replace(places=places, sites=sites))
            layout = new_layout(problem, self._ranked.scales, random.getrandbits(32))
            cooling = Cooling(HOT * between(1, 4, random), COLD, work)
            plan = repaired_plan(problem, window.plan)
            return anneal(layout, plan, cooling, budget, enough=int(crews.sum()))
        return None
