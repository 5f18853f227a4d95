"""The engine that builds whole plans greedily."""

from random import Random

from taktline.heuristics.construction.greedy import construct_at_random
from taktline.model.budget import Budget
from taktline.solver.engines import tuning
from taktline.solver.search.scheduler import NamedEngine
from taktline.solver.search.shared_plan import SharedPlan
from taktline.solver.search.tuning import TURN_WORK
from taktline.v1.solution_pb2 import Engine


class Construction(NamedEngine):
    """Builds a randomized greedy plan of the whole line, and offers it as the shared plan."""

    name = Engine.ENGINE_CONSTRUCTION

    def __init__(self, shared: SharedPlan) -> None:
        self.start_after = tuning.CONSTRUCTION_START_PER_BLOCK * shared.problem.blocks
        self._shared = shared

    def share(self) -> float:
        if self._shared.current.score().broken:
            return tuning.CONSTRUCTION_SHARE_WHILE_BROKEN
        return tuning.CONSTRUCTION_SHARE

    def turn(self, random: Random, budget: Budget) -> bool:
        shared = self._shared
        plan = construct_at_random(shared.problem, shared.scales, random, budget)
        budget.spend(TURN_WORK)
        return plan is not None and shared.offer(plan, self.name)
