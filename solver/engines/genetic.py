"""The engines that cross plans: within a window, and in a population of whole plans."""

from random import Random
from threading import Lock
from typing import TYPE_CHECKING

from taktline.heuristics.annealing.workers import Crossover
from taktline.heuristics.genetic.crossover import splice
from taktline.model.budget import Budget
from taktline.solver.engines import tuning
from taktline.solver.engines.annealing import Annealing
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.sampling import log_uniform
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import (
    ENGINE_GENETIC_SEARCH,
)

if TYPE_CHECKING:
    from taktline.heuristics.genetic.population import Population


class WindowCrossover(Annealing):
    """Mutates a short window by annealing, and crosses each stage of the mutant with the best.

    A mutant that is worse as a whole often has a better stretch, which annealing alone would lose.
    """

    _engine = ENGINE_GENETIC_SEARCH

    def share(self) -> float:
        return min(1.0, self._shared.problem.blocks / tuning.SHORT_WINDOWS[1])

    def _window_size(self, random: Random) -> int:
        return int(log_uniform(*tuning.SHORT_WINDOWS, random))

    def _crossover(self) -> Crossover:
        return splice


class GeneticSearch:
    """Breeds one child and offers it. The population ignores the shared plan, to stay diverse."""

    is_exclusive = False
    start_after = tuning.GENETIC_START

    def __init__(self, shared: SharedPlan, incumbent: Incumbent) -> None:
        self._shared = shared
        self._incumbent = incumbent
        self._population: Population | None = None
        self._lock = Lock()

    def share(self) -> float:
        blocks = self._shared.problem.blocks
        if blocks > tuning.MOST_BLOCKS_TO_BREED:
            return 0.0
        return min(1.0, (tuning.GENETIC_FULL_SHARE_BLOCKS / blocks) ** 2)

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.heuristics.genetic.population import Population

        with self._lock:
            self._population = self._population or Population(
                self._shared.problem, self._shared.scales
            )
        child = self._population.breed(random, budget, self._incumbent.enough)
        return child is not None and self._shared.offer(child.plan, ENGINE_GENETIC_SEARCH)
