"""The engines that build whole plans by beam search, on lines with one worker to a station."""

from functools import cache, cached_property, partial
from itertools import product
from random import Random

import numpy as np

from taktline.heuristics.beam.crews import search_crews, suits_crews
from taktline.heuristics.beam.lone_line import BACK, FRONT, LoneLine, lone_line
from taktline.heuristics.beam.lone_search import lone_search
from taktline.heuristics.beam.round_search import RoundBeam, round_search, widest_for_rounds
from taktline.heuristics.beam.rounds import RoundLine, round_line
from taktline.heuristics.beam.search import Beam, BeamResult, beam_search, widest
from taktline.heuristics.beam.simple_line import simple_line, with_measure
from taktline.heuristics.beam.tuning import SHORT_BLOCK
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import mirrored, mirrored_plan
from taktline.solver.engines import tuning
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.sampling import log_uniform
from taktline.solver.search.scheduler import NamedEngine
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import Engine

Ends = tuple[bool, ...]
"""For each end that a search fills stations at, whether it is the last."""
ALL_ENDS: tuple[Ends, ...] = (False,), (True,), (False, True)
"""Each choice of ends is far the best on some lines."""


class Beams:
    """Runs beam searches on a simple line, with random biases and the shared plan's measure."""

    def __init__(self, problem: Problem, shared: SharedPlan) -> None:
        self._line = cache(partial(simple_line, problem))
        self._shared = shared

    def search(self, ends: Ends, stations: int, beam: Beam, budget: Budget) -> BeamResult:
        """Looks for a plan on at most so many stations."""
        lines, measure = list(map(self._line, ends)), self._shared.measure
        lines = [with_measure(line, measure) if measure else line for line in lines]
        widening = min(tuning.PROOF_WIDENING, 1 + tuning.WIDENED_STATIONS // max(1, stations))
        most = widest(lines[0], stations) * (widening if beam.for_proof else 1)
        return beam_search(lines, stations, beam._replace(width=min(beam.width, most)), budget)

    def drawn(self, width: int, effort: int, random: Random) -> Beam:
        """A beam with random biases."""
        biases = tuning.MEASURED_BEAM_BIASES if self._shared.measure else tuning.BEAM_BIASES
        beam = Beam(width, effort, log_uniform(*biases, random), log_uniform(*biases, random))
        if self._shared.problem.roster:
            return beam._replace(caution=random.uniform(*tuning.BEAM_CAUTIONS))
        return beam

    def founder(self, width: int, random: Random, budget: Budget) -> Plan | None:
        """A plan for a population, which need not be as good as the shared one."""
        stations = int(tuning.FOUNDER_STATIONS * self._shared.current.score().workers)
        stations = min(stations, self._shared.problem.stations)
        ends = random.choice(ALL_ENDS[:2])
        beam = self.drawn(width, tuning.BEAM_EFFORT, random)
        return self.search(ends, stations, beam, budget).plan


class LoneBeams(Beams):
    """Runs the searches on a line of lone workers with people, margins or a U."""

    def __init__(self, problem: Problem, shared: SharedPlan) -> None:
        self._problem, self._shared = problem, shared

    def search(self, ends: Ends, stations: int, beam: Beam, budget: Budget) -> BeamResult:
        problem, measure = self._problem, self._shared.measure
        sides = [FRONT | BACK] if problem.u_shaped else [BACK if last else FRONT for last in ends]
        return lone_search(problem, lone_line(problem, measure), sides, stations, beam, budget)


class BeamSearch(NamedEngine):
    """Asks a beam search for one station fewer on a simple line, wider after each failure.

    Where stations have room for more than one worker, its plans still hold, but not its proofs.
    """

    name = Engine.ENGINE_BEAM_SEARCH
    is_exclusive = True

    def __init__(self, beams: Beams, ends: Ends, shared: SharedPlan, incumbent: Incumbent) -> None:
        self._beams = beams
        self._ends = ends
        self._shared = shared
        self._incumbent = incumbent
        self._width = 1
        self._effort = float(tuning.BEAM_EFFORT)
        self._can_prove = bool(shared.problem.places.max() == 1)
        is_narrow = ends == (_narrow_end(shared.problem),)
        self._promise = tuning.PROMISES_WITH_PEOPLE[is_narrow] if shared.problem.roster else 1.0
        self._exhausted = False

    def share(self) -> float:
        if self._exhausted:
            return 0.0
        if self._incumbent.gap > 1:
            return self._promise * tuning.BEAM_SHARE
        shortness = max(1.0, tuning.BEAM_FULL_SHARE_BLOCKS / self._shared.problem.blocks)
        return self._promise * min(tuning.BEAM_SHARE_NEAR_BOUND * shortness, tuning.MOST_BEAM_SHARE)

    def turn(self, random: Random, budget: Budget) -> bool:
        to_beat = self._incumbent.to_beat
        beam = self._beams.drawn(self._width, int(self._effort), random)
        plan, exhaustive, had_room = self._beams.search(self._ends, to_beat - 1, beam, budget)
        if plan:
            return self._shared.offer(plan, self.name)
        self._width = min(2 * self._width, 1 << 30)
        growth = tuning.BEAM_EFFORT_GROWTHS[had_room]
        self._effort = min(self._effort * growth, tuning.MOST_BEAM_EFFORT)
        self._exhausted = exhaustive
        if proven := exhaustive and self._can_prove:
            self._incumbent.prove(to_beat)
        return proven


class ThriftyBeams(NamedEngine):
    """Tries narrow beams that spare the short blocks, where one station fewer leaves little idle.

    A search then fails at its last stations, for want of blocks that fill them exactly.
    """

    name = Engine.ENGINE_BEAM_SEARCH
    start_after = tuning.THRIFTY_START

    def __init__(self, beams: Beams, ends: Ends, shared: SharedPlan, incumbent: Incumbent) -> None:
        self._beams = beams
        self._ends = ends
        self._shared = shared
        self._incumbent = incumbent
        sizes = shared.problem.duration / shared.problem.cycle
        has_short = np.count_nonzero(sizes < SHORT_BLOCK) >= tuning.FEWEST_SHORT_BLOCKS
        self._most_stations = float(has_short * (sizes.sum() + tuning.MOST_THRIFTY_IDLE))

    def share(self) -> float:
        return tuning.THRIFTY_SHARE * (self._incumbent.to_beat - 1 < self._most_stations)

    def turn(self, random: Random, budget: Budget) -> bool:
        width = int(log_uniform(*tuning.THRIFTY_WIDTHS, random))
        urgency = log_uniform(*tuning.THRIFTY_URGENCIES, random)
        beam = Beam(width, tuning.THRIFTY_EFFORT, 0.0, urgency, tuning.THRIFTY_LEVELS)
        beam = beam._replace(thrift=log_uniform(*tuning.THRIFTS, random))
        plan = self._beams.search(self._ends, self._incumbent.to_beat - 1, beam, budget).plan
        return bool(plan and self._shared.offer(plan, self.name))


class BeamProof(NamedEngine):
    """Settles whether one station fewer will do on a simple line, by beams that may drop nothing.

    Most of their levels stay far from full, so they can be much wider than the others.
    """

    name = Engine.ENGINE_BEAM_SEARCH
    is_exclusive = True
    start_after = tuning.BEAM_PROOF_START

    def __init__(self, beams: Beams, shared: SharedPlan, incumbent: Incumbent) -> None:
        self._beams = beams
        self._shared = shared
        self._incumbent = incumbent
        self._untried = list(tuning.BEAM_PROOF_WIDTHS)

    def share(self) -> float:
        return tuning.BEAM_PROOF_SHARE if self._untried and self._incumbent.gap == 1 else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        to_beat = self._incumbent.to_beat
        beam = Beam(self._untried.pop(0), int(tuning.MOST_BEAM_EFFORT), 0.0, 0.0, for_proof=True)
        result = self._beams.search(ALL_ENDS[-1], to_beat - 1, beam, budget)
        if result.exhaustive:
            self._incumbent.prove(to_beat)
        return self._shared.offer(result.plan, self.name) if result.plan else result.exhaustive


class PeopleProof(NamedEngine):
    """Settles whether one station fewer will do for lone people, by the first way that has room.

    The search of crews suits a narrow line, and the widest beam one where the prices rule much out.
    """

    name = Engine.ENGINE_BEAM_SEARCH
    is_exclusive = True

    def __init__(self, problem: Problem, shared: SharedPlan, incumbent: Incumbent) -> None:
        self.start_after = tuning.PEOPLE_PROOF_START_PER_SQUARED_BLOCK * problem.blocks**2
        self._problem = problem
        self._shared = shared
        self._incumbent = incumbent
        ways = [search_crews] * suits_crews(problem) + [_widest_beam]
        self._untried = list(product(ways, (narrow := _narrow_end(problem), not narrow)))

    def share(self) -> float:
        return tuning.PEOPLE_PROOF_SHARE if self._untried else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        problem, to_beat, (search, backward) = (
            self._problem,
            self._incumbent.to_beat,
            self._untried[0],
        )
        own = budget.part(lambda: self._incumbent.to_beat < to_beat)
        result = search(problem, lone_line(problem, None), backward, to_beat - 1, own)
        if result.plan:
            return self._shared.offer(result.plan, self.name)
        if result.exhaustive:
            self._incumbent.prove(to_beat)
        elif not own.stopped():
            del self._untried[0]
        return result.exhaustive


def _narrow_end(problem: Problem) -> bool:
    """Whether fewer blocks could be the last of the line than the first."""
    lasts, firsts = (each.sizes() == 0 for each in (problem.successors, problem.predecessors))
    return bool(lasts.sum() < firsts.sum())


def _widest_beam(
    problem: Problem, line: LoneLine, backward: bool, stations: int, budget: Budget
) -> BeamResult:
    ends = FRONT | BACK if problem.u_shaped else (FRONT, BACK)[backward]
    beam = Beam(0, int(tuning.MOST_BEAM_EFFORT), 0.0, 0.0, for_proof=True)
    return lone_search(problem, line, [ends], stations, beam, budget)


class RoundSearch(NamedEngine):
    """Asks a beam search for one station fewer on a line with transitions, wider after a failure.

    Where stations have room for more than one worker, its plans still hold, but not its proofs.
    """

    name = Engine.ENGINE_ROUND_SEARCH
    is_exclusive = True

    def __init__(
        self, problem: Problem, shared: SharedPlan, incumbent: Incumbent, backward: bool
    ) -> None:
        self._problem = mirrored(problem) if backward else problem
        self._backward = backward
        self._shared = shared
        self._incumbent = incumbent
        self._width = float(tuning.ROUND_BEAM_FIRST_WIDTH)
        self._exhausted = False
        self._can_prove = bool(problem.places.max() == 1)
        self._tried: set[tuple[int, int]] = set()
        """The workers and the width of each search for a proof."""

    @cached_property
    def _line(self) -> RoundLine:
        return round_line(self._problem)

    def share(self) -> float:
        return 0.0 if self._exhausted else tuning.ROUND_BEAM_SHARE

    def turn(self, random: Random, budget: Budget) -> bool:
        beam = RoundBeam(
            int(self._width),
            size_bias=10 ** random.uniform(*tuning.ROUND_BEAM_BIAS_EXPONENTS),
            urgency_bias=10 ** random.uniform(*tuning.ROUND_BEAM_BIAS_EXPONENTS),
            transition_share=random.uniform(*tuning.ROUND_BEAM_TRANSITION_SHARES),
        )
        line, to_beat = self._line, self._incumbent.to_beat
        if measure := self._shared.measure:
            sizes = measure.sizes[:: -1 if self._backward else 1].copy()
            line = line._replace(sizes=sizes, capacity=measure.capacity)
        for failed, width in tuning.ROUND_PROOF_WIDTHS if self._can_prove else ():
            if self._width > failed and (to_beat, width) not in self._tried:
                self._tried.add((to_beat, width))
                beam = beam._replace(width=width, for_proof=True)
                break
        stations = min(to_beat - 1, self._problem.stations)
        own = budget.part(lambda: self._incumbent.to_beat < to_beat)
        plan, self._exhausted, _ = round_search(line, stations, beam, own)
        if plan:
            plan = mirrored_plan(self._problem, plan) if self._backward else plan
            return self._shared.offer(plan, self.name)
        self._width = min(tuning.ROUND_BEAM_GROWTH * self._width, widest_for_rounds(line))
        if proven := self._exhausted and self._can_prove:
            self._incumbent.prove(to_beat)
        return proven
