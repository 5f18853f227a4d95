"""The engine that breeds a population of whole plans."""

from random import Random
from threading import Lock
from typing import TYPE_CHECKING

from taktline.heuristics.genetic.breeding import breed
from taktline.heuristics.state.scales import CostScales
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.solver.engines import tuning
from taktline.solver.engines.beam import Beams
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import Engine

if TYPE_CHECKING:
    from taktline.heuristics.genetic.population import Population


class GeneticSearch(SharedPlanEngine):
    """Breeds one child and offers it. The shared plan is a parent only while it leads."""

    name = Engine.ENGINE_GENETIC_SEARCH
    start_after = tuning.GENETIC_START

    def __init__(
        self, problem: Problem, shared: SharedPlan, incumbent: Incumbent, beams: Beams | None
    ) -> None:
        super().__init__(problem, shared, incumbent)
        self._beams = beams
        self._population: Population | None = None
        self._scales: CostScales | None = None
        self._lock = Lock()

    def share(self) -> float:
        blocks = self._shared.problem.blocks
        if blocks > tuning.MOST_BLOCKS_TO_BREED:
            return 0.0
        if self._shared.measure and self._shared.problem.has_alike_stations:
            return tuning.GENETIC_SHARE_WITH_LONG_BLOCKS
        return min(1.0, (tuning.GENETIC_FULL_SHARE_BLOCKS / blocks) ** 2)

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.heuristics.genetic.population import Population

        shared = self._shared
        problem, scales, current = shared.state()
        with self._lock:
            if not self._population or scales is not self._scales:
                self._population, self._scales = Population(problem.has_alike_stations), scales
            population = self._population
        parents, best = population.parents(random), population.best()
        if parents and best and current.score()[:2] < best.score()[:2]:
            parents = current, parents[1]
        origin = parents or self._founder(random, budget)
        if not (child := breed(problem, scales, origin, self._incumbent.enough, random, budget)):
            return False
        population.add(child)
        is_better = child.score()[:2] < shared.current.score()[:2]
        return is_better and shared.offer(child.plan, self.name)

    def _founder(self, random: Random, budget: Budget) -> Plan | None:
        if not (self._beams and self._shared.measure) or random.random() > tuning.FOUNDER_CHANCE:
            return None
        width = tuning.FOUNDER_WIDTH + tuning.FOUNDER_WIDTH_PER_WORK * budget.work
        return self._beams.founder(int(width), random, budget)
