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
from taktline.heuristics.annealing.workers import COLD, HOT, anneal
from taktline.heuristics.construction.greedy import construct_at_random
from taktline.heuristics.genetic.crossover import cross
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Problem

POPULATION = 12
TOURNAMENT = 2
TWINS = 0.1
"""Two plans compete for one place if less than this share of their blocks differ in station."""
WORK_PER_BLOCK = 1e-4
CHILD_HEAT = HOT / 3
"""A child's annealing starts cooler than a newcomer's, to keep what it inherited."""
STALE = 120
"""Births without a new best, after which the population starts afresh."""


class Fitness(base.Fitness):  # type: ignore[misc]
    weights = (-1.0, -1.0, -1.0)


@dataclass(eq=False)
class Individual:
    scored: Scored
    fitness: Fitness


class Population:
    """Any number of threads may breed at once."""

    def __init__(self, problem: Problem, scales: CostScales) -> None:
        self._problem = problem
        self._scales = scales
        self._members: list[Individual] = []
        self._fruitless = 0
        self._lock = Lock()

    def breed(self, random: Random, budget: Budget, enough: int) -> Scored | None:
        """Adds a child, or a newcomer while there is room, and returns it."""
        problem, scales = self._problem, self._scales
        layout = new_layout(problem, scales, random.getrandbits(32))
        if parents := self._parents(random):
            plan, hot = cross(problem, scales, *parents, random, budget), CHILD_HEAT
        elif newcomer := construct_at_random(problem, scales, random, budget):
            plan, hot = newcomer, HOT
        else:
            return None
        cooling = Cooling(hot * 2 ** random.uniform(-1, 1), COLD, WORK_PER_BLOCK * problem.blocks)
        child = anneal(layout, plan, cooling, budget, enough)
        self.add(child)
        return child

    def add(self, scored: Scored) -> None:
        new = Individual(scored, Fitness(scored.score()))
        with self._lock:
            is_best = all(new.fitness > member.fitness for member in self._members)
            self._fruitless = 0 if is_best else self._fruitless + 1
            twins = [member for member in self._members if _distance(member, new) < TWINS]
            others = [member for member in self._members if member not in twins]
            self._members = tools.selBest(others + tools.selBest([*twins, new], 1), POPULATION)
            if self._fruitless > STALE:
                self._members, self._fruitless = [], 0

    def _parents(self, random: Random) -> tuple[Scored, Scored] | None:
        with self._lock:
            # Where the line has few different good plans, the population never fills.
            if len(self._members) < (POPULATION if self._fruitless < POPULATION else 2):
                return None
            drawn = random.sample(self._members, min(2 * TOURNAMENT, len(self._members)))
        (mother,), (father,) = (tools.selBest(drawn[side::2], 1) for side in (0, 1))
        return mother.scored, father.scored


def _distance(one: Individual, other: Individual) -> float:
    return float(np.mean(one.scored.plan.station != other.scored.plan.station))
