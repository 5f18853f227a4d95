"""What construction, local search and genetic search each do with a turn."""

from functools import cached_property
from random import Random
from threading import Lock
from typing import TYPE_CHECKING

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import Crossover, anneal
from taktline.heuristics.beam.search import Beam, beam_search, widest
from taktline.heuristics.beam.simple_line import SimpleLine, simple_line
from taktline.heuristics.construction.greedy import construct_at_random
from taktline.heuristics.genetic.crossover import splice
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Problem
from taktline.model.problem.reshaping import mirrored, mirrored_plan
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.scheduler import TURN_WORK
from taktline.solver.search.shared_plan import Lease, SharedPlan
from taktline.solver.search.window_work import WindowWork, between
from taktline.v1.solution_pb2 import (
    ENGINE_CONSTRUCTION,
    ENGINE_GENETIC_SEARCH,
    ENGINE_LOCAL_SEARCH,
)

if TYPE_CHECKING:
    from taktline.heuristics.genetic.population import Population

LONG_WINDOWS = 1000, 3000
"""In blocks. Idle time must be gathered from many workers to free one."""
SHORT_WINDOWS = 60, 600
"""The shorter a window, the more stations there are at which two of its plans can be crossed."""
LENIENCE = 50
"""Every second repair starts with faults this many times cheaper, so that they can spread out."""
MOST_BLOCKS_TO_BREED = 1200
"""On a longer line, a population costs more than all the time that there is."""


class Construction:
    """Builds whole plans afresh. Other engines soon leave it behind, unless they are stuck."""

    alone = False

    def __init__(self, shared: SharedPlan) -> None:
        self.wait = 2e-4 * shared.problem.blocks
        self._shared = shared

    def share(self) -> float:
        return 0.2 if self._shared.current.score().broken else 0.002

    def turn(self, random: Random, budget: Budget) -> bool:
        shared = self._shared
        plan = construct_at_random(shared.problem, shared.scales, random, budget)
        budget.spend(TURN_WORK)
        return plan is not None and shared.offer(plan, ENGINE_CONSTRUCTION)


class BeamSearch:
    """Asks a beam search for one station fewer on a simple line, wider after each failure.

    Where stations have room for more than one worker, its plans still hold, but not its proofs.
    """

    alone = True
    wait = 0.0

    def __init__(
        self, problem: Problem, shared: SharedPlan, incumbent: Incumbent, backward: bool
    ) -> None:
        self._problem = mirrored(problem) if backward else problem
        self._backward = backward
        self._shared = shared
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
            effort_limit=int(20000 * self._width**0.3),
            size_bias=10 ** random.uniform(0, 1.5),
            urgency_bias=10 ** random.uniform(0, 1.5),
        )
        plan, exhaustive = beam_search(self._line, to_beat - 1, beam, budget)
        if plan:
            plan = mirrored_plan(self._problem, plan) if self._backward else plan
            return self._shared.offer(plan, ENGINE_CONSTRUCTION)
        self._width = min(2 * self._width, 1 << 30)
        self._exhausted = exhaustive
        if proven := exhaustive and self._can_prove:
            self._incumbent.prove(to_beat)
        return proven


class Annealing:
    """Anneals a window of the shared plan: a broken one, or else the one with least work yet."""

    alone = False
    wait = 0.0
    _engine = ENGINE_LOCAL_SEARCH

    def __init__(self, shared: SharedPlan, incumbent: Incumbent) -> None:
        self._shared = shared
        self._incumbent = incumbent
        self._window_work = WindowWork(shared.problem.stations)

    def share(self) -> float:
        return 1.0

    def turn(self, random: Random, budget: Budget) -> bool:
        preference = self._window_work.preference(self._shared.current.broken_stations())
        with self._shared.lease(preference, self._window_size(random), random) as lease:
            return self._anneal(lease, random, budget)

    def _window_size(self, random: Random) -> int:
        shared = self._shared
        if shared.current.score().broken and random.random() < 0.5:
            # The room that an overfull station needs may be anywhere along the line.
            return shared.problem.blocks
        return int(between(*LONG_WINDOWS, random))

    def _anneal(self, lease: Lease, random: Random, budget: Budget) -> bool:
        shared, window = self._shared, lease.window
        cooling = Cooling(HOT * 2 ** random.uniform(-1, 1), COLD, self._window_work.pay(window))
        before, scales = lease.base.score(window.stations), shared.scales
        if before.broken and random.random() < 0.5:
            scales = scales._replace(base_violation=scales.base_violation / LENIENCE)
        paid = False

        def submit(part: Scored) -> None:
            nonlocal paid
            if scales is not shared.scales:
                part = arrange(new_layout(window.problem, shared.scales), part.plan)
            paid |= shared.submit(lease, part, self._engine)

        best = anneal(
            new_layout(window.problem, scales, random.getrandbits(32)),
            window.plan,
            cooling,
            budget.part(lambda: shared.version != lease.version),
            enough=self._incumbent.enough - (lease.base.score().workers - before.workers),
            on_better=submit,
            cross=self._crossover(),
        )
        submit(best)
        budget.spend(TURN_WORK)
        return paid

    def _crossover(self) -> Crossover | None:
        return None


class WindowCrossover(Annealing):
    """Mutates a short window of the shared, and crosses each stage of the mutant with the best.

    A mutant that is worse as a whole often has a better stretch, which annealing alone would lose.
    """

    _engine = ENGINE_GENETIC_SEARCH

    def share(self) -> float:
        return min(1.0, self._shared.problem.blocks / SHORT_WINDOWS[1])

    def _window_size(self, random: Random) -> int:
        return int(between(*SHORT_WINDOWS, random))

    def _crossover(self) -> Crossover:
        return splice


class GeneticSearch:
    """Breeds one child, and offers it to the shared. The population is apart, to stay diverse."""

    alone = False
    wait = 0.3
    """Many lines are settled sooner than DEAP is loaded."""

    def __init__(self, shared: SharedPlan, incumbent: Incumbent) -> None:
        self._shared = shared
        self._incumbent = incumbent
        self._population: Population | None = None
        self._lock = Lock()

    def share(self) -> float:
        blocks = self._shared.problem.blocks
        return 0.0 if blocks > MOST_BLOCKS_TO_BREED else min(1.0, (300 / blocks) ** 2)

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.heuristics.genetic.population import Population

        with self._lock:
            self._population = self._population or Population(
                self._shared.problem, self._shared.scales
            )
        child = self._population.breed(random, budget, self._incumbent.enough)
        return child is not None and self._shared.offer(child.plan, ENGINE_GENETIC_SEARCH)
