"""A few good plans that differ from each other, kept as in hybrid genetic search (Vidal et al.).

DEAP ranks and selects. Its random operators and its `creator` are global, so the draws are made
here: two solves in one process must not disturb each other.
"""

from dataclasses import dataclass, field
from random import Random
from threading import Lock

import numpy as np
from deap import base, tools

from taktline.heuristics.genetic import tuning
from taktline.heuristics.state.scored import Score, Scored
from taktline.model.problem.lists import Ints


class Fitness(base.Fitness):  # type: ignore[misc]
    """A member's rank by score, plus part of its rank by distance from the others."""

    weights = (-1.0,)


@dataclass(eq=False)
class Individual:
    """A member of the population."""

    scored: Scored
    score: Score
    genes: Ints
    """For each block, what two plans must agree on to be alike there."""
    fitness: Fitness = field(default_factory=Fitness)


class Population:
    """A set of plans that any number of threads may draw from and add to at once."""

    def __init__(self, has_alike_stations: bool) -> None:
        self._has_alike_stations = has_alike_stations
        self._members: list[Individual] = []
        self._since_best = 0
        self._lock = Lock()

    def best(self) -> Scored | None:
        """The member with the lowest score."""
        members = self._members
        return min(members, key=lambda member: member.score).scored if members else None

    def parents(self, random: Random) -> tuple[Scored, Scored] | None:
        """The winners of two tournaments. None while new plans are wanted instead."""
        with self._lock:
            # Where the line has few different good plans, the population never fills.
            is_new = self._since_best < tuning.POPULATION_SIZE
            if len(self._members) < (tuning.POPULATION_SIZE if is_new else 2):
                return None
            count = min(2 * tuning.TOURNAMENT_SIZE, len(self._members))
            drawn = random.sample(self._members, count)
            (mother,), (father,) = (tools.selBest(drawn[side::2], 1) for side in (0, 1))
        return mother.scored, father.scored

    def add(self, scored: Scored) -> None:
        """Adds a plan. Near copies of better ones go, and then the least fit, to make room."""
        new = Individual(scored, scored.score(), self._genes(scored.plan.station))
        with self._lock:
            is_best = all(new.score[:2] < member.score[:2] for member in self._members)
            self._since_best = 0 if is_best else self._since_best + 1
            members = sorted([new, *self._members], key=lambda member: member.score)
            genes = np.array([member.genes for member in members])
            distances = (genes[:, None] != genes).mean(axis=2)
            _set_fitness(members, distances)
            is_copy = np.tril(distances < tuning.LEAST_DISTANCE, -1).any(axis=1)
            distinct = [member for member, copy in zip(members, is_copy, strict=True) if not copy]
            self._members = tools.selBest(distinct, tuning.POPULATION_SIZE)
            if self._since_best > tuning.RESTART_AFTER:
                self._members, self._since_best = [], 0

    def _genes(self, station: Ints) -> Ints:
        """Where stations are alike, a station is known by its first block."""
        if not self._has_alike_stations:
            return station
        _, first_block, own = np.unique(station, return_index=True, return_inverse=True)
        return np.asarray(first_block[own])


def _set_fitness(members: list[Individual], distances: np.ndarray) -> None:
    """The members are in order of score. The best few stay, however near the others they are."""
    nearest = np.sort(distances, axis=1)[:, 1 : 1 + tuning.NEIGHBOURS].sum(axis=1)
    ranks = np.argsort(np.argsort(-nearest, kind="stable"))
    weight = max(0.0, 1 - tuning.ELITE / len(members))
    for by_score, (member, by_distance) in enumerate(zip(members, ranks.tolist(), strict=True)):
        member.fitness.values = (by_score + weight * by_distance,)
