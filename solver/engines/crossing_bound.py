"""The engine that raises the packing bound of a simple line by what precedence says of pairs."""

from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from taktline.exact.lp.pairs import Pairs
from taktline.heuristics.pricing.search import dearest_loads
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.solver.engines import tuning
from taktline.solver.engines.packing_bound import WHOLE_WORKER, PackingBound
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.scheduler import NamedEngine
from taktline.v1.solution_pb2 import Engine

if TYPE_CHECKING:
    from taktline.exact.lp.cover import Cover

THRESHOLD = WHOLE_WORKER + WHOLE_WORKER // 10_000
"""A load is only wanted above this price, since the favour for the best plan blurs the prices."""


class CrossingBound(NamedEngine):
    """Goes on with the packing bound's program, and limits the crossing pairs that it overuses.

    A plan pays each limit's toll at most once. So the bound is the prices less the tolls, over the
    most that any load has left of its price after its own tolls, again in whole numbers.
    """

    name = Engine.ENGINE_PACKING_BOUND
    is_exclusive = True

    def __init__(self, problem: Problem, packing: PackingBound, incumbent: Incumbent) -> None:
        self.start_after = tuning.CROSSINGS_START_PER_BLOCK * problem.blocks
        self._problem = problem
        self._packing = packing
        self._incumbent = incumbent
        self._limits: list[Ints] = []
        self._favoured: Plan | None = None
        self._goes_on = True

    @cached_property
    def _pairs(self) -> Pairs:
        return Pairs(self._problem)

    def share(self) -> float:
        is_ready = self._incumbent.best and not self._packing.share()
        decay = 1 + (len(self._limits) / tuning.USUAL_CROSSINGS) ** 2
        return tuning.CROSSINGS_SHARE / decay if self._goes_on and is_ready else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        assert self._incumbent.best
        program, plan = self._packing.program, self._incumbent.best.plan
        if plan is not self._favoured:
            blocks = np.arange(self._problem.blocks)
            loads = Lists.grouped(plan.station, blocks, plan.station.max() + 1).rows()
            program.favour(list(map(frozenset, filter(None, loads))), budget)
            self._favoured = plan
        before, cover = self._incumbent.bound, program.solve(budget)
        self._goes_on = bool(cover and self._add_loads_or_limits(cover, plan.station, budget))
        return self._incumbent.bound > before

    def _add_loads_or_limits(self, cover: "Cover", station: Ints, budget: Budget) -> bool:
        """Says whether there were any to add."""
        pairs, program, line = self._pairs, self._packing.program, self._packing.line
        prices, tolls = ((WHOLE_WORKER * each).astype(np.int64) for each in cover[1:])
        worth = prices[pairs.one] + prices[pairs.other]
        for limit in np.flatnonzero(tolls):
            worth[self._limits[limit]] -= tolls[limit]
        # Of pairs that are worth the same, those that are near in the plan cross fewest others.
        distance = np.abs(station[pairs.one] - station[pairs.other])
        losses = 1 - worth / WHOLE_WORKER + tuning.LOSS_PER_STATION * distance
        budget.spend(tuning.WORK_PER_PAIR * len(worth))

        dear = np.flatnonzero(worth > THRESHOLD)
        dear = dear[np.argsort(losses[dear], kind="stable")]
        if program.add(pairs.loads(dear[np.unique(pairs.one[dear], return_index=True)[1]]), budget):
            return True
        if cover.workers > self._incumbent.bound + tuning.COVER_TOLERANCE:
            if not (larger := dearest_loads(line, prices, THRESHOLD, budget, fewest=3)):
                return False
            ceiling = int(worth.max(initial=larger.ceiling))
            self._incumbent.prove(-(int(tolls.sum() - prices.sum()) // ceiling))
            if program.add(larger.loads, budget):
                return True
        overused = list(pairs.overused(program.shares(), losses))
        for members in overused:
            program.limit(pairs.loads(members), budget)
        self._limits += overused
        return bool(overused)
