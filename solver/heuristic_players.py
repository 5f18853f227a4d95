"""What construction, local search and genetic search each do with a turn."""

from functools import cached_property
from random import Random
from threading import Lock
from typing import TYPE_CHECKING

from taktline.heuristics.annealing import COLD, HOT, Crossover, anneal
from taktline.heuristics.arranging import arrange
from taktline.heuristics.beam import Beam, beam_search, widest
from taktline.heuristics.construction import construct_at_random
from taktline.heuristics.cooling import Cooling
from taktline.heuristics.crossover import splice
from taktline.heuristics.layout import new_layout
from taktline.heuristics.scored import Scored
from taktline.heuristics.simple_line import SimpleLine, simple_line
from taktline.model.budget import Budget
from taktline.model.mirror import mirrored, mirrored_plan
from taktline.model.problem import Problem
from taktline.solver.attention import Attention, between
from taktline.solver.draft import Draft, Lease
from taktline.solver.incumbent import Incumbent
from taktline.solver.rota import TURN_WORK
from taktline.v1.solution_pb2 import (
    ENGINE_CONSTRUCTION,
    ENGINE_GENETIC_SEARCH,
    ENGINE_LOCAL_SEARCH,
)

if TYPE_CHECKING:
    from taktline.heuristics.genetic import Population

LONG_WINDOWS = 1000, 3000
"""In blocks. Idle time must be gathered from many workers to free one."""
SHORT_WINDOWS = 60, 600
"""The shorter a window, the more stations there are at which two of its plans can be crossed."""
LENIENCE = 50
"""Every second repair starts with faults this many times cheaper, so that they can spread out."""
MOST_BLOCKS_TO_BREED = 1200
"""On a longer line, a population costs more than all the time that there is."""


class Constructing:
    """Builds whole plans afresh. Other engines soon leave it behind, unless they are stuck."""

    alone = False

    def __init__(self, draft: Draft) -> None:
        self.wait = 2e-4 * draft.problem.blocks
        self._draft = draft

    def share(self) -> float:
        return 0.2 if self._draft.current.score().broken else 0.002

    def turn(self, random: Random, budget: Budget) -> bool:
        draft = self._draft
        plan = construct_at_random(draft.problem, draft.rates, random, budget)
        budget.spend(TURN_WORK)
        return plan is not None and draft.offer(plan, ENGINE_CONSTRUCTION)


class Beaming:
    """Asks a beam search for one station fewer on a simple line, wider after each failure.

    Where stations have room for more than one worker, its plans still hold, but not its proofs.
    """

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
        self._can_prove = bool(problem.places.max() == 1)
        self._exhausted = False

    @cached_property
    def _line(self) -> SimpleLine:
        return simple_line(self._problem)

    def share(self) -> float:
        if self._exhausted:
            return 0.0
        return 1.5 if self._incumbent.gap <= 1 else 0.3

    def turn(self, random: Random, budget: Budget) -> bool:
        to_beat = self._incumbent.to_beat
        width = min(self._width, widest(self._line, to_beat))
        beam = Beam(
            width,
            patience=int(20000 * self._width**0.3),
            size_bias=10 ** random.uniform(0, 1.5),
            urgency_bias=10 ** random.uniform(0, 1.5),
        )
        plan, exhaustive = beam_search(self._line, to_beat - 1, beam, budget)
        if plan:
            plan = mirrored_plan(self._problem, plan) if self._backward else plan
            return self._draft.offer(plan, ENGINE_CONSTRUCTION)
        self._width = min(2 * self._width, 1 << 30)
        self._exhausted = exhaustive
        if proven := exhaustive and self._can_prove:
            self._incumbent.prove(to_beat)
        return proven


class Annealing:
    """Anneals a window of the draft: a broken one, or else the one that has had least attention."""

    alone = False
    wait = 0.0
    _engine = ENGINE_LOCAL_SEARCH

    def __init__(self, draft: Draft, incumbent: Incumbent) -> None:
        self._draft = draft
        self._incumbent = incumbent
        self._attention = Attention(draft.problem.stations)

    def share(self) -> float:
        return 1.0

    def turn(self, random: Random, budget: Budget) -> bool:
        preference = self._attention.preference(self._draft.current.broken_stations())
        with self._draft.lease(preference, self._window_size(random), random) as lease:
            return self._anneal(lease, random, budget)

    def _window_size(self, random: Random) -> int:
        draft = self._draft
        if draft.current.score().broken and random.random() < 0.5:
            # The room that an overfull station needs may be anywhere along the line.
            return draft.problem.blocks
        return int(between(*LONG_WINDOWS, random))

    def _anneal(self, lease: Lease, random: Random, budget: Budget) -> bool:
        draft, window = self._draft, lease.window
        cooling = Cooling(HOT * 2 ** random.uniform(-1, 1), COLD, self._attention.pay(window))
        before, rates = lease.base.score(window.stations), draft.rates
        if before.broken and random.random() < 0.5:
            rates = rates._replace(fault=rates.fault / LENIENCE)
        paid = False

        def submit(part: Scored) -> None:
            nonlocal paid
            if rates is not draft.rates:
                part = arrange(new_layout(window.problem, draft.rates), part.plan)
            paid |= draft.submit(lease, part, self._engine)

        best = anneal(
            new_layout(window.problem, rates, random.getrandbits(32)),
            window.plan,
            cooling,
            budget.part(lambda: draft.edition != lease.edition),
            enough=self._incumbent.enough - (lease.base.score().workers - before.workers),
            on_better=submit,
            cross=self._crossover(),
        )
        submit(best)
        budget.spend(TURN_WORK)
        return paid

    def _crossover(self) -> Crossover | None:
        return None


class Backcrossing(Annealing):
    """Mutates a short window of the draft, and crosses each stage of the mutant with the best.

    A mutant that is worse as a whole often has a better stretch, which annealing alone would lose.
    """

    _engine = ENGINE_GENETIC_SEARCH

    def share(self) -> float:
        return min(1.0, self._draft.problem.blocks / SHORT_WINDOWS[1])

    def _window_size(self, random: Random) -> int:
        return int(between(*SHORT_WINDOWS, random))

    def _crossover(self) -> Crossover:
        return splice


class Breeding:
    """Breeds one child, and offers it to the draft. The population is apart, to stay diverse."""

    alone = False
    wait = 0.3
    """Many lines are settled sooner than DEAP is loaded."""

    def __init__(self, draft: Draft, incumbent: Incumbent) -> None:
        self._draft = draft
        self._incumbent = incumbent
        self._population: Population | None = None
        self._lock = Lock()

    def share(self) -> float:
        blocks = self._draft.problem.blocks
        return 0.0 if blocks > MOST_BLOCKS_TO_BREED else min(1.0, (300 / blocks) ** 2)

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.heuristics.genetic import Population

        with self._lock:
            self._population = self._population or Population(
                self._draft.problem, self._draft.rates
            )
        child = self._population.breed(random, budget, self._incumbent.enough)
        return child is not None and self._draft.offer(child.plan, ENGINE_GENETIC_SEARCH)
