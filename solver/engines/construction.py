"""The engines that build whole plans: greedy construction, and beam search."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from random import Random

from taktline.heuristics.beam.round_search import RoundBeam, round_search, widest_for_rounds
from taktline.heuristics.beam.rounds import RoundLine, round_line
from taktline.heuristics.beam.search import Beam, beam_search, widest
from taktline.heuristics.beam.simple_line import SimpleLine, simple_line, with_measure
from taktline.heuristics.construction.greedy import construct_at_random
from taktline.model.budget import Budget
from taktline.model.problem import Problem
from taktline.model.problem.reshaping import mirrored, mirrored_plan
from taktline.solver.engines import tuning
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.shared_plan import SharedPlan
from taktline.solver.search.tuning import TURN_WORK
from taktline.v1.solution_pb2 import (
    ENGINE_CONSTRUCTION,
)


class Construction:
    """Builds a randomized greedy plan of the whole line, and offers it as the shared plan."""

    is_exclusive = False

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
        return plan is not None and shared.offer(plan, ENGINE_CONSTRUCTION)


class BeamSearch:
    """Asks a beam search for one station fewer on a simple line, wider after each failure.

    Where stations have room for more than one worker, its plans still hold, but not its proofs.
    """

    is_exclusive = True
    start_after = 0.0

    def __init__(
        self, ends: list[Callable[[], SimpleLine]], shared: SharedPlan, incumbent: Incumbent
    ) -> None:
        self._ends = ends
        self._shared = shared
        self._incumbent = incumbent
        self._width = 1
        self._effort = float(tuning.BEAM_EFFORT)
        self._can_prove = bool(shared.problem.places.max() == 1)
        self._exhausted = False

    def _lines(self) -> list[SimpleLine]:
        measure = self._shared.measure
        return [with_measure(end(), measure) if measure else end() for end in self._ends]

    def share(self) -> float:
        if self._exhausted:
            return 0.0
        return tuning.BEAM_SHARE_NEAR_BOUND if self._incumbent.gap <= 1 else tuning.BEAM_SHARE

    def turn(self, random: Random, budget: Budget) -> bool:
        to_beat, lines = self._incumbent.to_beat, self._lines()
        width = min(self._width, widest(lines[0], to_beat))
        beam = Beam(
            width,
            effort_limit=int(self._effort),
            size_bias=10 ** random.uniform(*tuning.BEAM_BIAS_EXPONENTS),
            urgency_bias=10 ** random.uniform(*tuning.BEAM_BIAS_EXPONENTS),
        )
        plan, exhaustive, had_room = beam_search(lines, to_beat - 1, beam, budget)
        if plan:
            return self._shared.offer(plan, ENGINE_CONSTRUCTION)
        self._width = min(2 * self._width, 1 << 30)
        growth = tuning.BEAM_EFFORT_GROWTHS[had_room]
        self._effort = min(self._effort * growth, tuning.MOST_BEAM_EFFORT)
        self._exhausted = exhaustive
        if proven := exhaustive and self._can_prove:
            self._incumbent.prove(to_beat)
        return proven


def beam_searches(problem: Problem, shared: SharedPlan, incumbent: Incumbent) -> list[BeamSearch]:
    """From the first station, from the last, and from both. Each is far the best on some lines."""
    first, last = (cache(partial(simple_line, problem, backward)) for backward in (False, True))
    return [BeamSearch([*ends], shared, incumbent) for ends in ([first], [last], [first, last])]


class RoundSearch:
    """Asks a beam search for one station fewer on a line with transitions, wider after a failure.

    It proves nothing. Where stations have room for more than one worker, its plans still hold.
    """

    is_exclusive = True
    start_after = 0.0

    def __init__(
        self, problem: Problem, shared: SharedPlan, incumbent: Incumbent, backward: bool
    ) -> None:
        self._problem = mirrored(problem) if backward else problem
        self._backward = backward
        self._shared = shared
        self._incumbent = incumbent
        self._width = float(tuning.ROUND_BEAM_FIRST_WIDTH)

    @cached_property
    def _line(self) -> RoundLine:
        return round_line(self._problem)

    def share(self) -> float:
        return tuning.ROUND_BEAM_SHARE

    def turn(self, random: Random, budget: Budget) -> bool:
        beam = RoundBeam(
            int(self._width),
            size_bias=10 ** random.uniform(*tuning.ROUND_BEAM_BIAS_EXPONENTS),
            urgency_bias=10 ** random.uniform(*tuning.ROUND_BEAM_BIAS_EXPONENTS),
            transition_share=random.uniform(*tuning.ROUND_BEAM_TRANSITION_SHARES),
        )
        stations = min(self._incumbent.to_beat - 1, self._problem.stations)
        budget.spend(TURN_WORK)
        if plan := round_search(self._line, stations, beam, budget):
            plan = mirrored_plan(self._problem, plan) if self._backward else plan
            return self._shared.offer(plan, ENGINE_CONSTRUCTION)
        self._width = min(tuning.ROUND_BEAM_GROWTH * self._width, widest_for_rounds(self._line))
        return False
