"""What construction, local search and genetic search each do with a turn."""

from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from taktline.heuristics.annealing import Cooling, anneal
from taktline.heuristics.beam import Beam, beam_search, widest
from taktline.heuristics.construction import construct_at_random
from taktline.heuristics.layout import new_layout
from taktline.heuristics.scored import Scored
from taktline.heuristics.simple_line import SimpleLine, simple_line
from taktline.model.budget import Budget
from taktline.model.mirror import mirrored, mirrored_plan
from taktline.model.problem import Problem
from taktline.solver.draft import Draft
from taktline.solver.incumbent import Incumbent
from taktline.v1.solution_pb2 import (
    ENGINE_CONSTRUCTION,
    ENGINE_GENETIC_SEARCH,
    ENGINE_LOCAL_SEARCH,
)

if TYPE_CHECKING:
    from taktline.heuristics.genetic import Population

K = dict(hot=0.012, cold=0.0005, small=200, large=3000, growth=0.5, base=2e-5, ga=1.0)


class Constructing:
    """Builds whole plans afresh. Other engines soon leave it behind, unless they are stuck."""

    alone = False
    wait = 0.0

    def __init__(self, draft: Draft) -> None:
        self._draft = draft

    def share(self) -> float:
        return 0.2 if self._draft.current.score().broken else 0.002

    def turn(self, random: Random, budget: Budget) -> None:
        draft = self._draft
        if plan := construct_at_random(draft.problem, draft.rates, random, budget):
            draft.offer(plan, ENGINE_CONSTRUCTION)


class Beaming:
    """Asks a beam search for one station fewer on a simple line, wider after each failure."""

    alone = True
    wait = 0.0

    def __init__(
        self, problem: Problem, draft: Draft, incumbent: Incumbent, backward: bool
    ) -> None:
        self._problem = mirrored(problem) if backward else problem
        self._backward = backward
        self._draft = draft
        self._incumbent = incumbent
        self._width = 1

    @cached_property
    def _line(self) -> SimpleLine:
        return simple_line(self._problem)

    def share(self) -> float:
        return 1.5 if self._incumbent.gap <= 1 else 0.3

    def turn(self, random: Random, budget: Budget) -> None:
        to_beat = self._incumbent.to_beat
        width = min(self._width, widest(self._line, to_beat))
        beam = Beam(
            width,
            int(5000 * self._width**0.3),
            10 ** random.uniform(0, 1.5),
            10 ** random.uniform(0, 1.5),
        )
        plan, exhaustive = beam_search(self._line, to_beat - 1, beam, budget)
        if plan:
            plan = mirrored_plan(self._problem, plan) if self._backward else plan
            self._draft.offer(plan, ENGINE_CONSTRUCTION)
        elif exhaustive:
            self._incumbent.prove(to_beat)
        else:
            self._width = min(2 * self._width, 1 << 30)


class Annealing:
    """Anneals a window of the draft: a broken one, or else the one that has had least attention."""

    alone = False
    wait = 0.0

    def __init__(self, draft: Draft, incumbent: Incumbent) -> None:
        self._draft = draft
        self._incumbent = incumbent
        self._attention = np.zeros(draft.problem.stations)
        """For each station, the work per block that it has had."""

    def share(self) -> float:
        return 1.0

    def turn(self, random: Random, budget: Budget) -> None:
        draft = self._draft
        preference = -self._attention
        broken = draft.current.broken_stations()
        small, large = K["small"], K["large"]
        if broken.size:
            preference[broken] += self._attention.max() + 1
            large = 3 * small
        blocks = int(small * (large / small) ** random.random())
        with draft.lease(preference, blocks, random) as lease:
            window = lease.window
            attention = self._attention[window.stations.start : window.stations.stop]
            per_block = max(K["base"], K["growth"] * float(attention.mean()))
            attention += per_block
            cooling = Cooling(
                K["hot"] * 2 ** random.uniform(-1, 1), K["cold"], per_block * window.problem.blocks
            )
            elsewhere = lease.base.score().workers - lease.base.score(window.stations).workers

            def submit(part: Scored) -> None:
                draft.submit(lease, part, ENGINE_LOCAL_SEARCH)

            best = anneal(
                new_layout(window.problem, draft.rates, random.getrandbits(32)),
                window.plan,
                cooling,
                budget.part(lambda: draft.edition != lease.edition),
                enough=self._incumbent.bound - elsewhere,
                on_better=submit,
            )
            submit(best)
            budget.spend(1e-3)


class Breeding:
    """Breeds one child. The draft joins the population whenever it has got ahead."""

    alone = False
    wait = 0.3
    """Many lines are settled sooner than DEAP is loaded."""

    def __init__(self, draft: Draft, incumbent: Incumbent) -> None:
        self._draft = draft
        self._incumbent = incumbent

    @cached_property
    def _population(self) -> "Population":
        from taktline.heuristics.genetic import Population

        return Population(self._draft.problem, self._draft.rates)

    def share(self) -> float:
        return K["ga"] * min(1.0, (300 / self._draft.problem.blocks) ** 2)

    def turn(self, random: Random, budget: Budget) -> None:
        if child := self._population.breed(random, budget, self._incumbent.bound):
            self._draft.offer(child.plan, ENGINE_GENETIC_SEARCH)
