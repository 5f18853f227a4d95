"""A steady-state genetic search over whole balances, with annealing as its mutation.

DEAP ranks and selects. Its random operators and its `creator` are global, so the draws are made
here: two solves in one process must not disturb each other.
"""

from dataclasses import dataclass
from random import Random
from threading import Lock

import numpy as np
from deap import base, tools

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import anneal
from taktline.heuristics.construction.greedy import construct_at_random
from taktline.heuristics.genetic import tuning
from taktline.heuristics.genetic.crossover import cross
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Problem


class Fitness(base.Fitness):  # type: ignore[misc]
    """The fields of a `Score`, all to be minimized."""

    weights = (-1.0, -1.0, -1.0)


@dataclass(eq=False)
class Individual:
    """A member of the population."""

    scored: Scored
    fitness: Fitness


class Population:
    """A few good plans that differ from each other. Any number of threads may breed at once."""

    def __init__(self, problem: Problem, scales: CostScales) -> None:
        self._problem = problem
        self._scales = scales
        self._members: list[Individual] = []
        self._since_best = 0
        self._lock = Lock()

    def breed(self, random: Random, budget: Budget, enough: int) -> Scored | None:
        """Anneals a child, or a constructed plan while there is room; adds it, and returns it."""
        problem, scales = self._problem, self._scales
        layout = new_layout(problem, scales, random.getrandbits(32))
        if parents := self._parents(random):
            plan, hot = cross(problem, scales, *parents, random, budget), tuning.CHILD_TEMPERATURE
        elif constructed := construct_at_random(problem, scales, random, budget):
            plan, hot = constructed, HOT
        else:
            return None
        cooling = Cooling(
            hot * 2 ** random.uniform(-1, 1), COLD, tuning.WORK_PER_BLOCK * problem.blocks
        )
        child = anneal(layout, plan, cooling, budget, enough, reorders=problem.open_ended)
        self.add(child)
        return child

    def add(self, scored: Scored) -> None:
        """Adds a plan. The best of those like it stays, and then the best of all."""
        new = Individual(scored, Fitness(scored.score()))
        with self._lock:
            is_best = all(new.fitness > member.fitness for member in self._members)
            self._since_best = 0 if is_best else self._since_best + 1
            similar = [
                member for member in self._members if _distance(member, new) < tuning.LEAST_DISTANCE
            ]
            others = [member for member in self._members if member not in similar]
            self._members = tools.selBest(
                others + tools.selBest([*similar, new], 1), tuning.POPULATION_SIZE
            )
            if self._since_best > tuning.RESTART_AFTER:
                self._members, self._since_best = [], 0

    def _parents(self, random: Random) -> tuple[Scored, Scored] | None:
        with self._lock:
            # Where the line has few different good plans, the population never fills.
            if len(self._members) < (
                tuning.POPULATION_SIZE if self._since_best < tuning.POPULATION_SIZE else 2
            ):
                return None
            drawn = random.sample(
                self._members, min(2 * tuning.TOURNAMENT_SIZE, len(self._members))
            )
        (mother,), (father,) = (tools.selBest(drawn[side::2], 1) for side in (0, 1))
        return mother.scored, father.scored


def _distance(one: Individual, other: Individual) -> float:
    return float(np.mean(one.scored.plan.station != other.scored.plan.station))
