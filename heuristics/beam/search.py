"""Construction for simple lines: a beam search over the loads of one station after another.

A search that never had to drop a state has tried everything, and so is a proof.
"""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import new_frontier
from taktline.heuristics.beam.loads import expand, new_enumerator
from taktline.heuristics.beam.simple_line import SimpleLine
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints


class Beam(NamedTuple):
    """The parameters of one beam search. It keeps `width` states for each station."""

    width: int
    effort_limit: int
    """The most effort spent on listing the loads of one state."""
    size_bias: float
    urgency_bias: float
    """How much idle time it is worth to be rid of long blocks, and of those that hold up much."""


class BeamResult(NamedTuple):
    """The plan, if one was found, and whether the search left nothing untried."""

    plan: Plan | None
    exhaustive: bool
    had_room: bool = False
    """No state was dropped. If that was not exhaustive, it takes more effort and not more width."""


def widest(line: SimpleLine, stations: int) -> int:
    """The width at which the search takes all the memory that it may."""
    return max(1, int(tuning.MOST_BYTES / (stations * (len(line.duration) / 8 + 16) + 200)))


def beam_search(line: SimpleLine, stations: int, beam: Beam, budget: Budget) -> BeamResult:
    """Looks for a plan on at most so many stations."""
    count = len(line.duration)
    size = line.shares
    slack = min(1.0, max(stations - size.sum(), tuning.LEAST_SLACK) / max(stations, 1))
    bias = beam.size_bias * size / max(size.max(), 1e-9) + beam.urgency_bias * line.following
    enumerator = new_enumerator(line, size * (1 + slack * bias), np.argsort(-bias, kind="stable"))
    at_once = max(1, int(tuning.EFFORT_PER_SLICE / (beam.effort_limit + 2 * count)))

    levels = [(np.zeros((1, len(enumerator.done)), np.int64), np.zeros(1, np.int64))]
    states, exhaustive, had_room = np.zeros(1, np.int64), True, True
    for after in reversed(range(stations)):
        frontier = new_frontier(beam.width, count)
        for begin in range(0, len(states), at_once):
            if budget.stopped():
                return BeamResult(None, exhaustive=False)
            some = states[begin : begin + at_once]
            effort, thorough = expand(
                enumerator, levels[-1][0], some, after, beam.effort_limit, frontier
            )
            budget.spend(effort / tuning.EFFORT_PER_WORK + tuning.WORK_PER_CALL)
            exhaustive &= thorough
        held, dropped = frontier.counts.tolist()
        had_room &= not dropped
        exhaustive &= had_room
        if not held:
            break
        levels.append((frontier.done[:held], frontier.parent[:held]))
        finished = np.bitwise_count(frontier.done[:held].view(np.uint64)).sum(axis=1) == count
        if finished.any():
            return BeamResult(_trace_back(line, levels, int(finished.argmax())), exhaustive)
        states = np.argsort(-frontier.merit[:held], kind="stable")
    return BeamResult(None, exhaustive, had_room)


def _trace_back(line: SimpleLine, levels: list[tuple[Ints, Ints]], state: int) -> Plan:
    count = len(line.duration)
    station = np.full(count, len(levels) - 1)
    for done, parent in reversed(levels):
        station -= np.unpackbits(done[state].view(np.uint8), count=count, bitorder="little")
        state = parent[state]
    order = np.argsort(station, kind="stable")
    elapsed = np.cumsum(line.duration[order]) - line.duration[order]
    start = np.empty_like(station)
    start[order] = elapsed - elapsed[np.searchsorted(station[order], station[order])]
    return Plan.simple(station, np.zeros_like(station), start)
