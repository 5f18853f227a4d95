"""The engines for the second aims that share the work out evenly."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.aims import anneal_for_aims
from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.aims.goal import Goal
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.staffing import staffed
from taktline.model.problem.windows import Window
from taktline.solver.engines import tuning
from taktline.solver.engines.aim_annealing import AimAnnealing, WindowResult, laid_out
from taktline.solver.search.sampling import log_uniform


class Levelling(AimAnnealing):
    """Evens out load or strain, or the models' overloads, among the workers that there are."""

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        window = self._stretch(base, tuning.LEVELLING_WINDOWS, random)
        work = self._window_work.allot(window)
        return window, self._level(window, tuning.LEVELLING_TEMPERATURES, work, random, budget)

    def _level(
        self, window: Window, heat: tuple[float, float], work: float, random: Random, budget: Budget
    ) -> Scored:
        cooling = Cooling(
            HOT * log_uniform(*heat, random), COLD / tuning.LEVELLING_COLD_DIVISOR, work
        )
        layout, weights = laid_out(self._ranked, window, random, self._ranked.goal.today.max_moves)
        return anneal_for_aims(layout, weights, cooling, budget)


class LoadLevelling(Levelling):
    """Levels the loads, and repacks a window where that gets stuck.

    Levelling keeps each station's crew, and seldom shifts a long task. Where that leaves the loads
    uneven, this packs the window anew into a shorter cycle, and levels the result.
    """

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        ranked = self._ranked
        stuck = not self._improved and is_uneven(ranked.problem, ranked.goal, base.plan)
        repack = stuck and random.random() < tuning.REPACK_CHANCE
        attempt = self._repack_and_level if repack else super()._attempt
        return attempt(base, random, budget)

    def _overrule(self, new: Plan, current: Plan) -> bool | None:
        """Refuses a plan that is a dead end, and takes a worse one that leaves a dead end."""
        if self._is_dead_end(new, current):
            return False
        return True if self._is_dead_end(current, new, margin=tuning.SLIGHT_GAIN) else None

    def _is_dead_end(self, plan: Plan, other: Plan, margin: float = 0.0) -> bool:
        """Whether the plan spreads the loads wider than the other, for a peak that is hardly lower.

        The rest must carry what an idle worker does not, which keeps the peak from falling later.
        The spreads must differ by more than the `margin`, a share of the cycle.
        """
        problem, goal = self._ranked.problem, self._ranked.goal
        loads, others = _loads(problem, plan), _loads(problem, other)
        is_slight = others.max() - loads.max() < tuning.SLIGHT_GAIN * problem.cycle
        is_wider = np.ptp(loads) - np.ptp(others) > margin * problem.cycle
        return bool(is_slight and is_wider and is_uneven(problem, goal, plan))

    def _repack_and_level(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        window = self._stretch(base, tuning.LEVELLING_WINDOWS, random)
        work = self._window_work.allot(window)
        start = self._repack(window, tuning.REPACK_WORK_FACTOR * work, random, budget)
        if start is None:
            return window, None
        repacked, work = window._replace(plan=start), tuning.AFTER_REPACK_WORK_FACTOR * work
        return window, self._level(repacked, tuning.AFTER_REPACK_TEMPERATURES, work, random, budget)

    def _repack(self, window: Window, work: float, random: Random, budget: Budget) -> Plan | None:
        """A plan with as many workers, if it finds one. It may be broken, or no lower in peak."""
        loads = _loads(window.problem, window.plan)
        peak = loads.mean() + random.uniform(*tuning.REPACK_PEAKS) * (loads.max() - loads.mean())
        cycle = int(max(peak, (window.problem.duration / window.plan.copies).max(), 1))
        scales = self._ranked.scales._replace(cycle=cycle, per_time=1 / cycle)
        layout = new_layout(window.problem._replace(cycle=cycle), scales, random.getrandbits(32))
        cooling = Cooling(HOT * log_uniform(*tuning.REPACK_TEMPERATURES, random), COLD, work)
        plan = anneal(layout, window.plan, cooling, budget, enough=window.plan.workers).plan
        return plan if plan.workers == window.plan.workers else None


def is_uneven(problem: Problem, goal: Goal, plan: Plan) -> bool:
    """Whether the loads are uneven, though blocks are free to move and some fit in the gap."""
    gap = np.ptp(_loads(problem, plan))
    short_block = np.quantile(problem.duration, tuning.SHORT_BLOCK_QUANTILE)
    is_wide = gap > max(tuning.EVEN_SPREAD * problem.cycle, short_block)
    return bool(is_wide) and not goal.today.workers.size


def _loads(problem: Problem, plan: Plan) -> np.ndarray:
    return np.bincount(
        np.unique(plan.seats(), return_inverse=True)[1],
        staffed(problem, plan).duration / plan.copies,
    )
