"""The engine that saves workers in a rebalancing, at a cost for each move."""

from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import charge_moves, new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.solver.engines import tuning
from taktline.solver.engines.aim_annealing import AimAnnealing, WindowResult
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.stall import Stall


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
        cooling = Cooling(*tuning.SAVING_TEMPERATURES, tuning.SAVING_WORK_PER_BLOCK * blocks)
        fewer = window.plan.workers - 1
        best = anneal(layout, window.plan, cooling, budget, enough=fewer)
        if best.score()[:2] > (0, fewer):
            self._move_cost *= tuning.SAVING_MOVE_COST_FALL ** (blocks / ranked.problem.blocks)
            return window, None
        plan = today.aligned(best.plan, window.problem)
        return window, arrange(new_layout(window.problem, ranked.scales), plan)
