"""What the engines that improve a `RankedPlan` share: their turns, windows and weights."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.aim_costs import AimWeights
from taktline.heuristics.annealing.aim_weights import new_aim_weights
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import Layout, new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scored import Scored
from taktline.model.aims.evenness import Evenness
from taktline.model.aims.goal import Figure
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.windows import Window, cut_window, stretch_around
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.sampling import log_uniform
from taktline.solver.search.scheduler import SearchEngine
from taktline.solver.search.stall import Stall
from taktline.solver.search.window_work import WindowWork
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH

WindowResult = tuple[Window, Scored | None]
"""A window, and the plan that was found for it, if any."""


class AimAnnealing(SearchEngine):
    """Anneals one window after another, until that stalls. A subclass supplies `_attempt`."""

    def __init__(self, ranked: RankedPlan, stall: Stall) -> None:
        self._ranked = ranked
        self._stall = stall
        self._window_work = WindowWork(ranked.problem.stations)
        self._improved = True

    def share(self) -> float:
        return 0.0 if self._stall.is_reached else 1.0

    def turn(self, random: Random, budget: Budget) -> bool:
        ranked, base = self._ranked, self._ranked.current
        window, part = self._attempt(base, random, budget)
        improved = part is not None and ranked.submit(
            window, part, ENGINE_LOCAL_SEARCH, self._overrule
        )
        self._improved = improved
        self._stall.note(ranked.rank, budget.work)
        return improved

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        """Chooses a window of the plan, and searches it."""
        raise NotImplementedError

    def _overrule(self, new: Plan, current: Plan) -> bool | None:
        """Whether the new plan replaces the current one. None leaves that to their ranks."""
        return None

    def _least_searched(self, stations: np.ndarray) -> int:
        return int(self._window_work.preference(stations).argmax())

    def _stretch(self, base: Scored, block_range: tuple[int, int], random: Random) -> Window:
        """Consecutive stations around the manned one that has had least work."""
        problem = self._ranked.problem
        centre = self._least_searched(np.flatnonzero(base.stations[:, 1]))
        sizes = np.maximum(np.bincount(base.plan.station, minlength=problem.stations), 1).tolist()
        blocks = int(log_uniform(*block_range, random))
        stations = stretch_around(centre, sizes, [True] * len(sizes), blocks, random)
        return cut_window(problem, base.plan, stations)


def laid_out(
    ranked: RankedPlan,
    window: Window,
    random: Random,
    spare_moves: int = 0,
    move_cost: float = 0.0,
    scales: CostScales | None = None,
) -> tuple[Layout, AimWeights]:
    """The window's plan, ready to be annealed for the goal with at most so many more moves."""
    goal = ranked.goal_within(window)
    max_moves = max(0, len(goal.today.moved(window.plan)) + spare_moves)
    goal = goal._replace(today=goal.today._replace(max_moves=max_moves))
    scales = (scales or ranked.scales)._replace(fullness_bonus=0.0, load_cost=0.0)
    layout = new_layout(window.problem, scales, random.getrandbits(32))
    arrange(layout, window.plan)
    outside = _extremes_outside(ranked, window)
    return layout, new_aim_weights(layout, window.plan, goal, move_cost, outside, random)


def _extremes_outside(ranked: RankedPlan, window: Window) -> np.ndarray:
    """The peak and least figures of the workers who are not in the window."""
    plan, outside = ranked.current.plan, np.zeros(len(Figure))
    for aim in ranked.goal.aims:
        if isinstance(aim, Evenness):
            a_block_of_each_worker = np.unique(plan.seats(), return_index=True)[1]
            inside = np.isin(plan.station[a_block_of_each_worker], window.stations)
            outside[list(aim.figures)] = aim.extremes(ranked.goal.measures.totals(plan)[~inside])
    return outside
