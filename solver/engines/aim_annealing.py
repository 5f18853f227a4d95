"""The base class of the engines that improve a `RankedPlan`."""

from random import Random

import numpy as np

from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.windows import Window, cut_window, stretch_around
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.sampling import log_uniform
from taktline.solver.search.stall import Stall
from taktline.solver.search.tuning import TURN_WORK
from taktline.solver.search.window_work import WindowWork
from taktline.v1.solution_pb2 import ENGINE_LOCAL_SEARCH

WindowResult = tuple[Window, Scored | None]
"""A window, and the plan that was found for it, if any."""


class AimAnnealing:
    """Anneals one window after another, until that stalls. A subclass supplies `_attempt`."""

    is_exclusive = False
    start_after = 0.0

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
        budget.spend(TURN_WORK)
        self._stall.note(ranked.rank, budget.work)
        return improved

    def _attempt(self, base: Scored, random: Random, budget: Budget) -> WindowResult:
        """Chooses a window of the plan, and searches it."""
        raise NotImplementedError

    def _overrule(self, new: Plan, current: Plan) -> bool | None:
        """An `Overrule`. By default the ranks decide."""
        return None

    def _least_searched(self, stations: np.ndarray) -> int:
        return int(self._window_work.preference(stations).argmax())

    def _stretch(self, base: Scored, block_range: tuple[int, int], random: Random) -> Window:
        """Consecutive stations around the manned one that has had least work."""
        problem, centre = (
            self._ranked.problem,
            self._least_searched(np.flatnonzero(base.stations[:, 1])),
        )
        sizes = np.maximum(np.bincount(base.plan.station, minlength=problem.stations), 1).tolist()
        blocks = int(log_uniform(*block_range, random))
        stations = stretch_around(centre, sizes, [True] * len(sizes), blocks, random)
        return cut_window(problem, base.plan, stations)
