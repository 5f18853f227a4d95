"""The engine that repairs a stretch of the line by building it anew, back and forth."""

from collections.abc import Iterator
from functools import cached_property
from random import Random

from taktline.heuristics.construction.joining import join
from taktline.heuristics.construction.sampling import construct_by_sampling
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.errors import InfeasibleError
from taktline.model.problem import Plan
from taktline.model.problem.ranges import tightened
from taktline.model.problem.reshaping import mirrored, mirrored_plan
from taktline.model.problem.windows import Window
from taktline.solver.engines import tuning
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.search.crews import is_nearly_full
from taktline.solver.search.sampling import log_uniform
from taktline.v1.solution_pb2 import Engine


class Resampling(SharedPlanEngine):
    """Repairs a line that is short of stations, and not of places.

    One pass does every block as early as it can, and the next as late as it can, in the order that
    the last one found (forward-backward improvement). That carries slack over any distance. A
    pass need not be valid throughout: it is enough that it catches up with another plan somewhere.
    """

    name = Engine.ENGINE_RESAMPLING
    _widest = tuning.RESAMPLING_WIDTH

    @property
    def start_after(self) -> float:  # type: ignore[override]
        return tuning.RESAMPLING_START_PER_BLOCK * self._problem.blocks

    @cached_property
    def _has_places(self) -> bool:
        """Its states know neither who has been hired nor the legs, and it mirrors the line."""
        problem = self._shared.problem
        return not (
            problem.roster or problem.u_shaped or is_nearly_full(problem, self._incumbent.bound)
        )

    def share(self) -> float:
        return tuning.RESAMPLING_SHARE if self._has_places and not self._is_valid() else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        shared = self._shared
        blocks = int(log_uniform(*tuning.RESAMPLING_WINDOWS, random))
        with shared.lease(shared.broken_first(random), blocks, random, overlaps=True) as lease:
            layout = new_layout(lease.window.problem, shared.scales)
            best = arrange(layout, lease.window.plan)
            passes: list[Scored] = []
            for plan in self._passes(lease.window, random, budget.part(self._is_valid)):
                passes.append(arrange(layout, plan))
                best = min(best, arrange(layout, join([best, *passes])), key=Scored.score)
                if not best.score().broken:
                    break
            else:
                self._widest = min(self._widest + 1, tuning.MOST_RESAMPLING_WIDTH)
            return shared.submit(lease, best, self.name)

    def _passes(self, window: Window, random: Random, budget: Budget) -> Iterator[Plan]:
        try:
            forward = tightened(window.problem)
        except InfeasibleError:
            return
        backward, scales = mirrored(forward), self._shared.scales
        guide = window.plan if random.random() < 0.5 else None
        width = random.randint(tuning.RESAMPLING_WIDTH, self._widest)
        for turn in range(random.randint(0, 1), tuning.RESAMPLING_PASSES):
            problem = backward if turn % 2 else forward
            guide = mirrored_plan(forward, guide) if guide and turn % 2 else guide
            if not (plan := construct_by_sampling(problem, scales, guide, width, random, budget)):
                return
            guide = mirrored_plan(backward, plan) if turn % 2 else plan
            yield guide
