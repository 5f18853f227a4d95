"""Proves a large line infeasible where the cause is small, as CP-SAT on the whole cannot."""

from functools import cached_property
from random import Random

import numpy as np

from taktline.heuristics.state.arranging import score_plan
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.reshaping import restricted
from taktline.solver.engines import tuning
from taktline.solver.engines.cp_sat import cp_sat_start
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.relaxations import Relaxations
from taktline.solver.search.shared_plan import SharedPlan
from taktline.solver.search.tuning import TURN_WORK
from taktline.v1.solution_pb2 import Engine


class InfeasibilityProof(SharedPlanEngine):
    """Asks CP-SAT to refute small sets of blocks around the shared plan's broken stations.

    That is where to look, since a conflict keeps a station broken.
    """

    name = Engine.ENGINE_INFEASIBILITY_PROOF
    is_exclusive = True

    def __init__(self, problem: Problem, shared: SharedPlan, incumbent: Incumbent) -> None:
        super().__init__(problem, shared, incumbent)
        self.start_after = cp_sat_start(problem)
        self._spent = 0.0
        self._tried: dict[bytes, float] = {}
        """For each relaxation, the work that did not refute it; infinite if it has a plan."""
        self._visits = np.zeros(shared.problem.stations)

    def share(self) -> float:
        if self._incumbent.best or self._is_valid():
            return 0.0
        return tuning.REFUTATION_SHARE / (1 + self._spent / tuning.REFUTATION_DECAY_WORK)

    def turn(self, random: Random, budget: Budget) -> bool:
        current = self._shared.current
        if (broken := current.broken_stations()).size:
            station = int(
                broken[np.lexsort((-current.stations[broken, 0], self._visits[broken]))[0]]
            )
            self._visits[station] += 1
            work = tuning.REFUTATION_TRIAL_WORK * (1 + self._spent // tuning.REFUTATION_STEP_WORK)
            self._refute_around(station, current.plan, work, budget.part(self._has_plan))
        self._spent = budget.work
        return False

    def _refute_around(self, station: int, plan: Plan, work: float, budget: Budget) -> None:
        for blocks in self._relaxations.around(np.flatnonzero(plan.station == station)):
            key = blocks.tobytes()
            if self._tried.get(key, 0.0) >= work or budget.stopped():
                continue
            budget.spend(TURN_WORK)
            if self._is_placed_by(plan, blocks):
                self._tried[key] = np.inf
                continue
            from taktline.exact.cpsat.feasibility import can_place, culprits

            placed = can_place(self._problem, blocks, work, budget)
            self._tried[key] = np.inf if placed else work
            if placed is False:
                few = culprits(self._problem, blocks, work, budget)
                self._incumbent.refute(few)
                return

    def _is_placed_by(self, plan: Plan, blocks: Ints) -> bool:
        """Whether the shared plan for these blocks is valid without the others."""
        shared = self._shared
        stations = range(plan.station[blocks].min(), plan.station[blocks].max() + 1)
        part = plan.of_blocks(blocks)._replace(station=plan.station[blocks] - stations.start)
        alone = restricted(shared.problem, blocks, stations)
        return not score_plan(alone, shared.scales, part).score().broken

    def _has_plan(self) -> bool:
        return self._incumbent.best is not None

    @cached_property
    def _relaxations(self) -> Relaxations:
        return Relaxations(self._problem)
