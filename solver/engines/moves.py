"""The engines of a rebalancing: they repair the current balance, and keep the moves few."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.aim_costs import FORBIDDEN
from taktline.heuristics.annealing.aim_weights import evicting
from taktline.heuristics.annealing.aims import anneal_for_aims
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.state.arranging import snapshot
from taktline.heuristics.state.layout import charge_moves, charge_transfers, new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.windows import Window, cut_window
from taktline.solver.engines import tuning
from taktline.solver.engines.aim_annealing import AimAnnealing, WindowResult, laid_out
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.related_stations import related_stations
from taktline.solver.search.sampling import log_uniform, weighted_order
from taktline.solver.search.stall import Stall


class MoveReduction(AimAnnealing):
    """Takes tasks back to the stations and workers that they have in the current balance."""

    reduction_windows = tuning.MOVE_REDUCTION_WINDOWS

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        today, plan = self._ranked.goal.today, base.plan
        displaced = np.concatenate((today.moved(plan), today.reseated(plan)))
        centre = self._least_searched(plan.station[displaced if displaced.size else 0])
        blocks = log_uniform(*self.reduction_windows, random)
        window = self._related_window(base, centre, blocks, random)
        return window, self._anneal_window(window, today.max_moves, random, budget)

    def _related_window(self, base: Scored, centre: int, blocks: float, random: Random) -> Window:
        problem, today = self._ranked.problem, self._ranked.goal.today
        stations = related_stations(problem, base, today, centre, int(blocks), random)
        return cut_window(problem, base.plan, stations)

    def _anneal_window(
        self,
        window: Window,
        spare: int,
        random: Random,
        budget: Budget,
        evicted: int | None = None,
        hires: bool = True,
    ) -> Scored:
        """Anneals with at most `spare` more moves. `evicted` is a block whose worker is to go."""
        ranked, goal = self._ranked, self._ranked.goal_within(window)
        move_cost = log_uniform(*tuning.MOVE_COSTS, random)
        layout, weights = laid_out(ranked, window, random, spare, move_cost)
        before = snapshot(layout)
        if evicted is not None:
            seat = layout.blocks["seat"][np.searchsorted(window.blocks, evicted)]
            weights = evicting(weights, layout, seat, log_uniform(*tuning.EVICTION_COSTS, random))
        elif not hires:
            weights = weights._replace(seat_costs=np.where(layout.seats["blocks"], 0.0, FORBIDDEN))
        self._window_work.allot(window)
        work = log_uniform(*tuning.MOVE_WORK_PER_BLOCK, random) * window.problem.blocks
        hot = move_cost * log_uniform(*tuning.MOVE_TEMPERATURES, random)
        cooling = Cooling(hot, move_cost / tuning.MOVE_COLD_DIVISOR, work)
        part = anneal_for_aims(layout, weights, cooling, budget)
        part = part._replace(plan=goal.today.aligned(part.plan, window.problem))
        plans = (each for each in (part, part.reverted(before)) if window.problem.admits(each.plan))
        best = min(plans, key=lambda each: goal.rank(each.plan))
        return ranked.scored(window.problem, best.plan)


class Repair(MoveReduction):
    """Repairs a plan, and saves workers, with few moves. The cheapest savings come first."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        ranked, spare = self._ranked, self._ranked.spare_moves
        progress = budget.work / (budget.work + max(budget.left(), 1e-9))
        quota = min(spare, max(tuning.FIRST_MOVE_QUOTA, int(spare * progress)))
        if (broken := base.broken_stations()).size:
            centre, evicted = self._least_searched(broken), None
            blocks = log_uniform(*tuning.REPAIR_WINDOWS, random)
        elif spare < 0 or random.random() < tuning.MOVE_REDUCTION_CHANCE:
            return super()._attempt(base, random, budget)
        else:
            evicted = _lightly_loaded(ranked, base.plan, random)
            centre, blocks = base.plan.station[evicted], log_uniform(*tuning.SAVING_WINDOWS, random)
        window = self._related_window(base, centre, blocks, random)
        return window, self._anneal_window(window, quota, random, budget, evicted)


class Saving(AimAnnealing):
    """Anneals for fewer workers, so cold that blocks mostly stay or return where they are today.

    Moves get cheaper with each pass over the line that saves nobody, so no more are made than it
    takes. It ends once they are nearly free.
    """

    def __init__(self, ranked: RankedPlan, stall: Stall) -> None:
        super().__init__(ranked, stall)
        self._move_cost = tuning.FIRST_SAVING_MOVE_COST

    def share(self) -> float:
        is_valid = not self._ranked.rank[0]
        return tuning.SAVING_SHARE * (is_valid and self._move_cost > tuning.LAST_SAVING_MOVE_COST)

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        ranked, window = self._ranked, self._stretch(base, tuning.LONG_WINDOWS, random)
        today, blocks = ranked.goal.today.within(window), window.problem.blocks
        self._window_work.allot(window)
        layout = new_layout(window.problem, ranked.scales, random.getrandbits(32))
        charge_moves(layout, today.homes, self._move_cost)
        charge_transfers(layout, today, self._move_cost)
        cooling = Cooling(*tuning.SAVING_TEMPERATURES, tuning.SAVING_WORK_PER_BLOCK * blocks)
        fewer = window.plan.workers - 1
        best = anneal(layout, window.plan, cooling, budget, enough=fewer)
        if best.score()[:2] > (0, fewer):
            self._move_cost *= tuning.SAVING_MOVE_COST_FALL ** (blocks / ranked.problem.blocks)
            return window, None
        return window, ranked.scored(window.problem, today.aligned(best.plan, window.problem))


def _lightly_loaded(ranked: RankedPlan, plan: Plan, random: Random) -> int:
    """Draws a worker, the likelier the more room they have, and returns one of their blocks."""
    problem, scales = ranked.problem, ranked.scales
    _, blocks, worker = np.unique(plan.seats(), return_index=True, return_inverse=True)
    by_time = np.bincount(worker, problem.duration) * scales.per_time
    by_strain = np.bincount(worker, problem.strain) * scales.per_strain
    room = 1 - by_time - scales.strain_weight * (by_strain - by_time)
    return int(blocks[weighted_order(room**2, random)[0]])
