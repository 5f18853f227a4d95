"""Construction for simple lines: a beam search over the loads of one station after another.

It may fill each next station at either end of the line. Taking the end with fewer loads first meets
the idle time that cannot be avoided early, and leaves the stations with most choice to the last.
A search that never had to drop a state has tried everything, and so is a proof.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.levels import Levels, advance, new_levels
from taktline.heuristics.beam.loads import LoadEnumerator, new_enumerator
from taktline.heuristics.beam.simple_line import SimpleLine, starts_in_turn
from taktline.heuristics.state.layout import Floats
from taktline.model.budget import Budget
from taktline.model.problem import Plan


class Beam(NamedTuple):
    """The parameters of one beam search. It keeps `width` states for each station."""

    width: int
    effort_limit: int
    """The most effort spent on listing the loads of one state."""
    size_bias: float
    urgency_bias: float
    """How much idle time it is worth to be rid of long blocks, and of those that hold up much."""
    cheap_levels: int = 0
    """The beam widens over so many last stations, where few blocks are left to choose from."""
    thrift: float = 0.0
    """The idle time that it is worth to spare a very short block, for the last gaps."""
    caution: float = 0.0
    """With people, how little it relies on the quickest person for each block. From 0 to 1."""
    for_proof: bool = False
    """It then gives up once it drops anything. With people, it has all the width that it can."""

    def worth(self, size: Floats, following: Floats, stations: int) -> Floats:
        """A factor on each block's size in workers, which makes its merit."""
        slack = min(1.0, max(stations - size.sum(), tuning.LEAST_SLACK) / max(stations, 1))
        bias = self.size_bias * size / max(size.max(), 1e-9) + self.urgency_bias * following
        spared = self.thrift * np.exp(-size / tuning.SHORT_BLOCK) / np.maximum(size, 1e-9)
        return np.asarray(1 + slack * bias - spared)


class BeamResult(NamedTuple):
    """The plan, if one was found, and whether the search left nothing untried."""

    plan: Plan | None
    exhaustive: bool
    had_room: bool = False
    """No state was dropped. If that was not exhaustive, it takes more effort and not more width."""


def widest(line: SimpleLine, stations: int) -> int:
    """The width at which the search takes all the memory that it may."""
    return max(1, int(tuning.MOST_BYTES / (stations * (len(line.duration) / 8 + 28) + 300)))


def beam_search(
    ends: Sequence[SimpleLine], stations: int, beam: Beam, budget: Budget
) -> BeamResult:
    """Looks for a plan on at most so many stations, from one or both ends of a line."""
    enumerators = [_enumerator(line, stations, beam) for line in ends]
    levels = new_levels(stations, beam.width, len(ends[0].duration), beam.effort_limit)
    cursor, goes_on = levels.cursor[0], True
    while goes_on:
        if budget.stopped() or (beam.for_proof and (cursor["dropped"] or cursor["cut_short"])):
            return BeamResult(None, exhaustive=False)
        goes_on = advance(levels, (enumerators[0], enumerators[-1]))
        budget.spend(int(cursor["effort"]) / tuning.EFFORT_PER_WORK + tuning.WORK_PER_CALL)
    if cursor["finished"] >= 0:
        return BeamResult(_trace_back(ends[0], levels), exhaustive=False)
    had_room = not cursor["dropped"]
    return BeamResult(None, had_room and not cursor["cut_short"], had_room)


def _enumerator(line: SimpleLine, stations: int, beam: Beam) -> LoadEnumerator:
    worth = beam.worth(line.shares, line.following, stations)
    order = np.argsort(-(line.shares if beam.thrift else worth), kind="stable")
    return new_enumerator(line, line.shares * worth, order)


def _trace_back(line: SimpleLine, levels: Levels) -> Plan:
    last = int(levels.cursor["level"][0])
    states = [int(levels.cursor["finished"][0])]
    for level in range(last, 0, -1):
        states.append(levels.frontiers.parent[level, states[-1]])
    path = levels.frontiers.done[np.arange(last + 1), states[::-1]].view(np.uint8)
    done = np.unpackbits(path, axis=1, count=len(line.duration), bitorder="little")
    station = levels.station[done.argmax(axis=0)]
    station = np.unique(station, return_inverse=True)[1]
    return Plan.simple(station, np.zeros_like(station), starts_in_turn(station, line.duration))
