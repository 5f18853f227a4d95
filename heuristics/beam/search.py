"""Construction for simple lines: a beam search over the loads of one station after another.

It may fill each next station at either end of the line. Taking the end with fewer loads first meets
the idle time that cannot be avoided early, and leaves the stations with most choice to the last.
A search that never had to drop a state has tried everything, and so is a proof.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import Frontier, new_frontier
from taktline.heuristics.beam.loads import LoadEnumerator, Room, expand, new_enumerator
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


class _Level(NamedTuple):
    """The states that have filled one more station."""

    station: int
    done: Ints
    parent: Ints


def widest(line: SimpleLine, stations: int) -> int:
    """The width at which the search takes all the memory that it may."""
    return max(1, int(tuning.MOST_BYTES / (stations * (len(line.duration) / 8 + 16) + 200)))


def beam_search(
    ends: Sequence[SimpleLine], stations: int, beam: Beam, budget: Budget
) -> BeamResult:
    """Looks for a plan on at most so many stations, from one or both ends of a line."""
    count = len(ends[0].duration)
    enumerators = [_enumerator(line, stations, beam) for line in ends]
    frontier = _first_frontier(count)
    levels: list[_Level] = []
    empty, thorough, had_room = range(stations), True, True
    while empty:
        held = int(frontier.counts[0])
        states = np.argsort(-frontier.merit[:held], kind="stable")
        step = _Step(frontier, empty, stations, beam.effort_limit, budget)
        enumerator = step.tightest_end(enumerators, states)
        frontier = new_frontier(beam.width, count)
        thorough &= step.grow(enumerator, states, frontier)
        if budget.stopped():
            return BeamResult(None, exhaustive=False)
        held, dropped = frontier.counts.tolist()
        had_room &= not dropped
        if not held:
            break
        station, empty = (
            (empty[-1], empty[:-1]) if enumerator.line.backward else (empty[0], empty[1:])
        )
        levels.append(_Level(station, frontier.done[:held], frontier.parent[:held]))
        finished = np.bitwise_count(frontier.done[:held].view(np.uint64)).sum(axis=1) == count
        if finished.any():
            return BeamResult(_trace_back(ends[0], levels, int(finished.argmax())), False)
    return BeamResult(None, thorough and had_room, had_room)


class _Step(NamedTuple):
    """The filling of one more of the `empty` stations."""

    parents: Frontier
    empty: range
    stations: int
    effort_limit: int
    budget: Budget

    def tightest_end(self, enumerators: list[LoadEnumerator], states: Ints) -> LoadEnumerator:
        """The one at which a sample of the states has the fewest loads."""
        size = min(1 + len(states) // tuning.STATES_PER_SAMPLE, tuning.MOST_SAMPLES)
        sample = np.ascontiguousarray(states[:: len(states) // size][:size])

        def loads(enumerator: LoadEnumerator) -> int:
            frontier = new_frontier(tuning.SAMPLE_WIDTH, len(enumerator.order))
            self.grow(enumerator, sample, frontier)
            return int(frontier.counts.sum())

        return min(enumerators, key=loads) if enumerators[1:] else enumerators[0]

    def grow(self, enumerator: LoadEnumerator, states: Ints, frontier: Frontier) -> bool:
        """Offers the frontier their loads at one end. Says whether it listed them all."""
        backward, empty = enumerator.line.backward, self.empty
        room = Room(empty[-1] if backward else self.stations - 1 - empty[0], len(empty) - 1)
        thorough = True
        while len(states) and not self.budget.stopped():
            grown, effort, finished = expand(
                enumerator, self.parents, states, room, self.effort_limit, frontier
            )
            self.budget.spend(effort / tuning.EFFORT_PER_WORK + tuning.WORK_PER_CALL)
            states, thorough = states[grown:], thorough and finished
        return thorough


def _enumerator(line: SimpleLine, stations: int, beam: Beam) -> LoadEnumerator:
    size = line.shares
    slack = min(1.0, max(stations - size.sum(), tuning.LEAST_SLACK) / max(stations, 1))
    bias = beam.size_bias * size / max(size.max(), 1e-9) + beam.urgency_bias * line.following
    return new_enumerator(line, size * (1 + slack * bias), np.argsort(-bias, kind="stable"))


def _first_frontier(blocks: int) -> Frontier:
    """One state, with nothing done."""
    frontier = new_frontier(1, blocks)
    frontier.done[0], frontier.merit[0], frontier.counts[0] = 0, 0.0, 1
    return frontier


def _trace_back(line: SimpleLine, levels: list[_Level], state: int) -> Plan:
    count = len(line.duration)
    station = np.zeros(count, np.int64)
    for level in reversed(levels):
        done = np.unpackbits(level.done[state].view(np.uint8), count=count, bitorder="little")
        station[done > 0], state = level.station, level.parent[state]
    station = np.unique(station, return_inverse=True)[1]
    order = np.argsort(station, kind="stable")
    elapsed = np.cumsum(line.duration[order]) - line.duration[order]
    start = np.empty_like(station)
    start[order] = elapsed - elapsed[np.searchsorted(station[order], station[order])]
    return Plan.simple(station, np.zeros_like(station), start)
