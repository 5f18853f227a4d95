"""The engine that bounds the workers by the linear program of bin packing."""

from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from taktline.heuristics.pricing.packing_line import PackingLine, packing_line
from taktline.heuristics.pricing.search import dearest_loads
from taktline.model.bounds.measure import Measure
from taktline.model.bounds.workers import RESTRICTIONS, with_margins
from taktline.model.budget import Budget
from taktline.model.problem import Feature, Problem
from taktline.solver.engines import tuning
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import Engine

if TYPE_CHECKING:
    from taktline.exact.lp.cover import CoverProgram

HANDLES = RESTRICTIONS | {Feature.U_SHAPE}
WHOLE_WORKER = 1 << 20
"""Prices are whole numbers, on this scale."""


def suits_packing_bound(problem: Problem) -> bool:
    """Whether it holds, and is likely to beat the sum of the times: short blocks fill any gap."""
    workers = int(problem.duration.sum()) / problem.cycle
    most = tuning.BLOCKS_ALWAYS_PRICED + tuning.MOST_BLOCKS_PER_WORKER * workers
    most = max(most, tuning.MOST_BLOCKS_WITH_EXTRAS * bool(problem.spread or problem.transitions))
    is_small = problem.blocks <= min(most, tuning.MOST_BLOCKS_TO_PRICE)
    return problem.features <= HANDLES and is_small and not problem.roster


class PackingBound(SharedPlanEngine):
    """Column generation, a round in each turn. At the end, its prices guide the other engines.

    GLOP only suggests prices. The bound is their sum over the most that one worker can take of
    them, in whole numbers, so no rounding error can make it false.
    """

    name = Engine.ENGINE_PACKING_BOUND
    is_exclusive = True
    start_after = tuning.PACKING_BOUND_START
    _rounds_left = tuning.MOST_PRICING_ROUNDS

    def __init__(self, problem: Problem, shared: SharedPlan, incumbent: Incumbent) -> None:
        super().__init__(problem, shared, incumbent)
        sizes = with_margins(problem) if problem.spread else problem.duration
        self._first = self._best = Measure(sizes, problem.cycle)

    @cached_property
    def line(self) -> PackingLine:
        """The line as its loads are priced."""
        return packing_line(self._problem)

    @cached_property
    def program(self) -> "CoverProgram":
        """The linear program, with the loads that have been found."""
        from taktline.exact.lp.cover import CoverProgram

        return CoverProgram(self._problem.blocks, twice=not self._problem.transitions)

    def share(self) -> float:
        return tuning.PACKING_BOUND_SHARE if self._rounds_left else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        before = self._incumbent.bound
        goes_on = self._add_loads(budget) and budget.work < tuning.MOST_PRICING_WORK
        self._rounds_left = self._rounds_left - 1 if goes_on else 0
        self._incumbent.prove(self._best.workers)
        if not self._rounds_left and self._best is not self._first:
            self._shared.guide_by(self._best)
        return self._incumbent.bound > before

    def _add_loads(self, budget: Budget) -> bool:
        """Adds loads to the program. Says whether any could still lead to better prices."""
        if self._rounds_left == tuning.MOST_PRICING_ROUNDS:
            self._price(self._best.shares, tuning.FIRST_LOADS_FULLNESS, budget)
        cover = self.program.solve(budget)
        if not cover or cover.workers < self._best.shares.sum() + tuning.COVER_TOLERANCE:
            return False
        # The program's own prices swing widely. Halfway to the best so far, they settle sooner.
        steadied = (cover.prices + self._best.shares) / 2
        return self._price(steadied, 1, budget) or self._price(cover.prices, 1, budget)

    def _price(self, shares: np.ndarray, threshold: float, budget: Budget) -> bool:
        """Tries these prices as a measure. Says whether a new load was above the threshold."""
        prices = (shares * WHOLE_WORKER).astype(np.int64)
        if not (dearest := dearest_loads(self.line, prices, int(threshold * WHOLE_WORKER), budget)):
            return False
        if (measure := Measure(prices, dearest.ceiling)).shares.sum() > self._best.shares.sum():
            self._best = measure
        return self.program.add(dearest.loads, budget) > 0
