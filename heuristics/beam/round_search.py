"""Construction for lone workers with transitions: a beam search over the order of their blocks.

It fills one station after another, and each station one block at a time. Open rounds are ranked by
the time that they waste, closed ones by the work that is done. One that drops none is a proof.
"""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.rounds import (
    EMPTY,
    RoundLine,
    Rounds,
    grow,
    mark_needless,
    new_rounds,
)
from taktline.heuristics.beam.search import BeamResult
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints
from taktline.model.problem.transition_times import FORWARD


class RoundBeam(NamedTuple):
    """The parameters of one search. It keeps `width` states at each step."""

    width: int
    size_bias: float
    urgency_bias: float
    """How much idle time it is worth to be rid of long blocks, and of those that hold up much."""
    transition_share: float
    """How much it is worth to be rid of a block's typical transition."""
    for_proof: bool = False
    """It then gives up once it drops a state. Each step has states with equally many blocks done,
    and not equally many in their open round, since more of those are the same."""


def widest_for_rounds(line: RoundLine) -> int:
    """The width at which the search takes all the memory that it may, at three steps a block."""
    return max(1, int(tuning.MOST_BYTES / (3 * 8 * len(line.duration) + 1000)))


def round_search(line: RoundLine, stations: int, beam: RoundBeam, budget: Budget) -> BeamResult:
    """Looks for a plan on at most so many stations."""
    search, count = _RoundGrower(line, beam, budget), len(line.duration)
    earlier, closed = new_rounds(1, count), new_rounds(1, count)
    closed.frontier.done[0], closed.frontier.counts[0] = 0, 1
    closed.rounds[0] = EMPTY, EMPTY, 0, 0, line.least.sum(), line.sizes.sum(), 0.0
    for after in reversed(range(stations)):
        states, is_needless = _best_first(closed), np.zeros(closed.frontier.counts[0], np.bool_)
        mark_needless(line, closed, earlier.frontier, is_needless)
        if not (states := states[~is_needless[states]]).size:
            break
        earlier, closed = closed, search.fill_station(closed, states, after)
        if search.budget.stopped():
            return BeamResult(None, exhaustive=False)
        if (finished := np.flatnonzero(_blocks_done(closed) == count)).size:
            return BeamResult(search.trace_back(int(closed.frontier.parent[finished[0]])), False)
    return BeamResult(None, exhaustive=line.has_all_rounds and not search.dropped)


class _RoundGrower:
    """Grows the frontiers, and keeps the parents of all their states, which are counted through."""

    def __init__(self, line: RoundLine, beam: RoundBeam, budget: Budget) -> None:
        self._line, self._beam = line, beam
        self.budget = budget.part(lambda: beam.for_proof and self._is_past_proof())
        size = (line.duration + beam.transition_share * line.typical_transition) / line.cycle
        bias = beam.size_bias * size / max(size.max(), 1e-9) + beam.urgency_bias * line.following
        self._merit = size * (1 + bias)
        self._parents: list[Ints] = []
        self._firsts = [0]
        self._opens_station: list[bool] = []
        self.dropped = 0

    def fill_station(self, before: Rounds, states: Ints, after: int) -> Rounds:
        """The closed states that these lead to with one more station, and `after` still to come."""
        count, width = len(self._merit), self._beam.width
        closed = new_rounds(min(width, tuning.MOST_GROWTH * len(states)), count)
        steps = _blocks_done(before)[states] * self._beam.for_proof
        step, first, given = steps.min(), self._note(before, True), new_rounds(1, count)
        while (step <= steps.max() or given.frontier.counts[0]) and not self.budget.stopped():
            fresh, going = states[steps == step], _best_first(given)
            grown = new_rounds(min(width, 1 + (len(fresh) + len(going)) * count), count)
            self._grow(given, going, self._note(given, False), after, grown, closed)
            self._grow(before, fresh, first, after, grown, closed)
            step, given = step + 1, grown
            self.dropped += grown.frontier.counts[1] + closed.frontier.counts[1]
        return closed

    def _is_past_proof(self) -> bool:
        return bool(self.dropped) or 8 * self._firsts[-1] > tuning.MOST_BYTES

    def _note(self, rounds: Rounds, opens_station: bool) -> int:
        self._parents.append(rounds.frontier.parent[: rounds.frontier.counts[0]].copy())
        self._opens_station.append(opens_station)
        self._firsts.append(self._firsts[-1] + len(self._parents[-1]))
        return self._firsts[-2]

    def _grow(
        self, given: Rounds, states: Ints, first: int, after: int, grown: Rounds, closed: Rounds
    ) -> None:
        at_once = max(1, int(tuning.EFFORT_PER_SLICE / (20 * len(self._merit))))
        while states.size and not self.budget.stopped():
            some, states = states[:at_once], states[at_once:]
            effort = grow(self._line, self._merit, given, some, first, after, grown, closed)
            self.budget.spend(effort / tuning.ROUND_EFFORT_PER_WORK + 2 * tuning.WORK_PER_CALL)

    def trace_back(self, parent: int) -> Plan:
        """The plan of a state with all blocks done."""
        line, count, path = self._line, len(self._merit), []
        for _ in range(count):
            state, block = divmod(parent, count)
            step = bisect_right(self._firsts, state) - 1
            path.append((block, self._opens_station[step]))
            parent = int(self._parents[step][state - self._firsts[step]])
        plan = Plan.simple(*np.zeros((3, count), np.int64))
        station, last, end = -1, EMPTY, 0
        for turn, (block, opens) in enumerate(reversed(path)):
            station += opens
            start = 0 if opens else end + line.times[FORWARD, last, block]
            plan.station[block], plan.start[block], plan.turn[block] = station, start, turn
            last, end = block, start + line.duration[block]
        return plan


def _best_first(rounds: Rounds) -> Ints:
    return np.argsort(-rounds.frontier.merit[: rounds.frontier.counts[0]], kind="stable")


def _blocks_done(closed: Rounds) -> Ints:
    done = closed.frontier.done[: closed.frontier.counts[0], :-1]
    return np.asarray(np.bitwise_count(done.view(np.uint64)).sum(axis=1, dtype=np.int64))
