"""Construction for simple lines: a beam search over the loads of one station after another.

A search that never had to drop a state has tried everything, and so is a proof.
"""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam.frontier import new_frontier
from taktline.heuristics.beam.loads import expand, new_loader
from taktline.heuristics.beam.simple_line import SimpleLine
from taktline.model.budget import Budget
from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints

EFFORT_PER_WORK = 4e8
EFFORT_PER_SLICE = 2e7
MOST_BYTES = 120e6


class Beam(NamedTuple):
    width: int
    patience: int
    """The effort spent on listing the loads of one state."""
    size_bias: float
    urgency_bias: float
    """How much idle time it is worth to be rid of long blocks, and of those that hold up much."""


class Outcome(NamedTuple):
    plan: Plan | None
    exhaustive: bool


def widest(line: SimpleLine, stations: int) -> int:
    """The width at which the search takes all the memory that it may."""
    return max(1, int(MOST_BYTES / (stations * (len(line.duration) / 8 + 16) + 200)))


def beam_search(line: SimpleLine, stations: int, beam: Beam, budget: Budget) -> Outcome:
    """Looks for a plan on at most so many stations."""
    count = len(line.duration)
    size = line.duration / line.cycle
    slack = min(1.0, max(stations - size.sum(), 0.05) / max(stations, 1))
    bias = beam.size_bias * size / max(size.max(), 1e-9) + beam.urgency_bias * line.following
    loader = new_loader(line, size * (1 + slack * bias), np.argsort(-bias, kind="stable"))
    at_once = max(1, int(EFFORT_PER_SLICE / (beam.patience + 2 * count)))

    levels = [(np.zeros((1, len(loader.done)), np.int64), np.zeros(1, np.int64))]
    states, exhaustive = np.zeros(1, np.int64), True
    for after in reversed(range(stations)):
        frontier = new_frontier(beam.width, count)
        for begin in range(0, len(states), at_once):
            if budget.stopped():
                return Outcome(None, exhaustive=False)
            some = states[begin : begin + at_once]
            effort, thorough = expand(loader, levels[-1][0], some, after, beam.patience, frontier)
            budget.spend(effort / EFFORT_PER_WORK + 2e-5)
            exhaustive &= thorough
        held, dropped = frontier.counts.tolist()
        exhaustive &= not dropped
        if not held:
            break
        levels.append((frontier.done[:held], frontier.parent[:held]))
        finished = np.bitwise_count(frontier.done[:held].view(np.uint64)).sum(axis=1) == count
        if finished.any():
            return Outcome(_traced(line, levels, int(finished.argmax())), exhaustive)
        states = np.argsort(-frontier.merit[:held], kind="stable")
    return Outcome(None, exhaustive)


def _traced(line: SimpleLine, levels: list[tuple[Ints, Ints]], state: int) -> Plan:
    count = len(line.duration)
    station = np.full(count, len(levels) - 1)
    for done, parent in reversed(levels):
        station -= np.unpackbits(done[state].view(np.uint8), count=count, bitorder="little")
        state = parent[state]
    order = np.argsort(station, kind="stable")
    elapsed = np.cumsum(line.duration[order]) - line.duration[order]
    start = np.empty_like(station)
    start[order] = elapsed - elapsed[np.searchsorted(station[order], station[order])]
    return Plan(station, np.zeros_like(station), start)
