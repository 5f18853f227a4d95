"""The engine that anneals a simple line of long blocks, whose stations may change their order."""

from random import Random

from taktline.heuristics.beam.simple_line import is_simple
from taktline.heuristics.repacking.loads import Packing, new_packing, plan_of
from taktline.heuristics.repacking.search import repack
from taktline.model.budget import Budget
from taktline.model.problem import Problem
from taktline.solver.engines import tuning
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import Engine


def has_long_lone_blocks(problem: Problem) -> bool:
    """Whether the line is simple, and most of its stations have two or three blocks."""
    workers = int(problem.duration.sum()) / problem.cycle
    are_long = problem.blocks <= tuning.MOST_BLOCKS_PER_WORKER * workers
    return bool(are_long and is_simple(problem) and problem.places.max() == 1)


class Repacking(SharedPlanEngine):
    """Each thread goes on with a packing of its own, until the shared plan has fewer workers."""

    name = Engine.ENGINE_LOCAL_SEARCH

    def __init__(self, problem: Problem, shared: SharedPlan, incumbent: Incumbent) -> None:
        super().__init__(problem, shared, incumbent)
        self._resting: list[Packing] = []

    def share(self) -> float:
        return tuning.REPACKING_SHARES[bool(self._shared.measure)] * self._problem.blocks

    def turn(self, random: Random, budget: Budget) -> bool:
        problem, current, seed = self._problem, self._shared.current, random.getrandbits(32)
        try:
            packing = self._resting.pop()
        except IndexError:
            packing = new_packing(problem, None, seed)
        broken, workers, _ = current.score()
        wants_legs = problem.u_shaped and random.random() < tuning.NEW_LEGS_CHANCE
        if not broken and workers < packing.workers + wants_legs:
            packing = new_packing(problem, current.plan, seed)._replace(gains=packing.gains)
        work = tuning.REPACKING_WORK_PER_BLOCK * problem.blocks
        repack(packing, self._shared.measure, work, budget)
        plan = plan_of(packing)
        self._resting.append(packing)
        return plan.workers < self._incumbent.to_beat and self._shared.offer(plan, self.name)
