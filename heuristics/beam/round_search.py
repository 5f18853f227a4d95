"""Construction for lone workers with transitions: a beam search over the order of their blocks.

It fills one station after another, and each station one block at a time. Open rounds are ranked by
the time that they waste, closed ones by the work that is done. It proves nothing.
"""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.rounds import EMPTY, RoundLine, Rounds, grow, new_rounds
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


def widest_for_rounds(line: RoundLine) -> int:
    """The width at which the search takes all the memory that it may, at three steps a block."""
    return max(1, int(tuning.MOST_BYTES / (3 * 8 * len(line.duration) + 1000)))


def round_search(line: RoundLine, stations: int, beam: RoundBeam, budget: Budget) -> Plan | None:
    """Looks for a plan on at most so many stations."""
    count = len(line.duration)
    size = (line.duration + beam.transition_share * line.typical_transition) / line.cycle
    bias = beam.size_bias * size / max(size.max(), 1e-9) + beam.urgency_bias * line.following
    merit = size * (1 + bias)
    at_once = max(1, int(tuning.EFFORT_PER_SLICE / (20 * count)))

    given = new_rounds(1, count)
    given.frontier.done[0], given.frontier.counts[0] = 0, 1
    given.rounds[0] = EMPTY, EMPTY, 0, 0, line.least.sum(), 0.0
    parents: list[Ints] = []
    opens_station: list[bool] = []
    counted = 0
    for after in reversed(range(stations)):
        closed = new_rounds(beam.width, count)
        while held := int(given.frontier.counts[0]):
            grown = new_rounds(beam.width, count)
            states = np.argsort(-given.frontier.merit[:held], kind="stable")
            for begin in range(0, held, at_once):
                if budget.stopped():
                    return None
                some = states[begin : begin + at_once]
                effort = grow(line, merit, given, some, counted, after, grown, closed)
                budget.spend(effort / tuning.ROUND_EFFORT_PER_WORK + 2 * tuning.WORK_PER_CALL)
            parents.append(given.frontier.parent[:held])
            opens_station.append(given.rounds[0]["first"] == EMPTY)
            given, counted = grown, counted + held
        if (parent := _parent_of_finished(closed, count)) is not None:
            return _trace_back(line, parents, opens_station, parent)
        if not closed.frontier.counts[0]:
            break
        given = closed
    return None


def _parent_of_finished(closed: Rounds, count: int) -> int | None:
    done = closed.frontier.done[: closed.frontier.counts[0], :-1]
    finished = np.flatnonzero(np.bitwise_count(done.view(np.uint64)).sum(axis=1) == count)
    return int(closed.frontier.parent[finished[0]]) if len(finished) else None


def _trace_back(
    line: RoundLine, parents: list[Ints], opens_station: list[bool], parent: int
) -> Plan:
    count = len(line.duration)
    firsts = np.cumsum([0, *map(len, parents)])
    path = []
    for _ in range(count):
        state, block = divmod(parent, count)
        step = int(np.searchsorted(firsts, state, side="right")) - 1
        path.append((block, opens_station[step]))
        parent = int(parents[step][state - firsts[step]])
    plan = Plan.simple(*np.zeros((3, count), np.int64))
    station, last, end = -1, EMPTY, 0
    for turn, (block, opens) in enumerate(reversed(path)):
        station += opens
        start = 0 if opens else end + line.times[FORWARD, last, block]
        plan.station[block], plan.start[block], plan.turn[block] = station, start, turn
        last, end = block, start + line.duration[block]
    return plan
