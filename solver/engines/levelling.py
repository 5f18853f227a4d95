"""What the engines do with a turn when the work is to be shared out evenly."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.aim_weights import new_aim_weights
from taktline.heuristics.annealing.aims import anneal_for_aims
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.aims.goal import EXTREMES, Figure, Goal
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.windows import Window
from taktline.solver.engines.moves import AimAnnealing, Attempt
from taktline.solver.search.window_work import between

WIDE_WINDOWS = 1500, 3000
"""In blocks. Idle time has to spread far to even out."""
EVEN = 0.035
"""Loads that differ by no more than this share of the cycle are left to plain annealing."""
SLIGHT = 0.01
"""A peak lower by less than this share of the cycle is not worth more ragged loads."""
SQUEEZED_SHARE = 0.85
"""Of the turns, while the loads are ragged and the last turn did not pay."""


class Levelling(AimAnnealing):
    """Evens out load or strain, or the models' overloads, among the workers that there are."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> Attempt:
        window = self._stretch(base, WIDE_WINDOWS, random)
        cooling = Cooling(HOT * between(0.2, 2, random), COLD / 5, self._window_work.pay(window))
        return window, self._evened(base, window, window.plan, cooling, random, budget)

    def _evened(
        self,
        base: Scored,
        window: Window,
        start: Plan,
        cooling: Cooling,
        random: Random,
        budget: Budget,
    ) -> Scored:
        goal, scales = self._ranked.goal, self._ranked.scales._replace(fullness_bonus=0.0)
        layout = new_layout(window.problem, scales, random.getrandbits(32))
        arrange(layout, start)
        outside = _extremes_outside(goal, base, window)
        weights = new_aim_weights(layout, start, goal.within(window), 0.0, outside, random)
        return anneal_for_aims(layout, weights, cooling, budget)


class LoadLevelling(Levelling):
    """Levelling keeps each station's crew, and seldom shifts a long task. Where that leaves the
    loads ragged, this packs the window anew into a shorter cycle, and evens that out."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> Attempt:
        ranked = self._ranked
        stuck = not self._paid and is_ragged(ranked.problem, ranked.goal, base.plan)
        attempt = self._afresh if stuck and random.random() < SQUEEZED_SHARE else super()._attempt
        window, part = attempt(base, random, budget)
        return window, part if part and not self._is_dead_end(window, part) else None

    def _is_dead_end(self, window: Window, part: Scored) -> bool:
        """What one worker idles away the others must carry, which keeps the peak from falling."""
        ranked = self._ranked
        before, after = ranked.current.plan, ranked.current.pasted(window, part).plan
        old, new = _loads(ranked.problem, before), _loads(ranked.problem, after)
        is_slight = old.max() - new.max() < SLIGHT * ranked.problem.cycle
        is_wider = np.ptp(new) > np.ptp(old) and is_ragged(ranked.problem, ranked.goal, after)
        return bool(is_slight and is_wider)

    def _afresh(self, base: Scored, random: Random, budget: Budget) -> Attempt:
        window = self._stretch(base, WIDE_WINDOWS, random)
        work = self._window_work.pay(window)
        start = self._squeezed(window, 2 * work, random, budget)
        cooling = Cooling(HOT * between(0.5, 6, random), COLD / 5, work)
        return window, self._evened(base, window, start, cooling, random, budget)

    def _squeezed(self, window: Window, work: float, random: Random, budget: Budget) -> Plan:
        """A plan with the same number of workers, and perhaps a lower peak. It may be broken."""
        loads = _loads(window.problem, window.plan)
        peak = loads.mean() + random.uniform(0.3, 1) * (loads.max() - loads.mean())
        cycle = int(max(peak, window.problem.duration.max(), 1))
        scales = self._ranked.scales._replace(cycle=cycle, per_time=1 / cycle)
        layout = new_layout(window.problem._replace(cycle=cycle), scales, random.getrandbits(32))
        cooling = Cooling(HOT * between(2, 10, random), COLD, work)
        plan = anneal(layout, window.plan, cooling, budget, enough=len(loads)).plan
        return plan if plan.workers == len(loads) else window.plan


def is_ragged(problem: Problem, goal: Goal, plan: Plan) -> bool:
    """Whether the loads are uneven, though blocks are free to move and some fit in the gap."""
    gap = np.ptp(_loads(problem, plan))
    is_wide = gap > max(EVEN * problem.cycle, np.quantile(problem.duration, 0.1))
    return bool(is_wide) and not goal.today.workers.size


def _loads(problem: Problem, plan: Plan) -> np.ndarray:
    return np.bincount(np.unique(plan.seats(), return_inverse=True)[1], problem.duration)


def _extremes_outside(goal: Goal, base: Scored, window: Window) -> np.ndarray:
    crews = base.stations[:, 1].astype(np.int64)
    inside = np.repeat(np.isin(np.arange(len(crews)), window.stations), crews)
    totals = goal.measures.totals(base.plan)[~inside]
    outside = np.zeros(len(Figure))
    for measure, (peak, least) in EXTREMES.items():
        outside[peak] = totals[:, measure].max(initial=0)
        outside[least] = -totals[:, measure].min(initial=np.inf)
    return outside
