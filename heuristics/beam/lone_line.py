"""A line with one worker to a station that is not simple: it has people, margins or a U."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.simple_line import starts_in_turn
from taktline.model.bounds.measure import Measure
from taktline.model.bounds.workers import with_margins
from taktline.model.graph import ancestors
from taktline.model.problem import Feature, Plan, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.staffing import times_without_copies

FEATURES = frozenset({Feature.PEOPLE, Feature.SAFETY_MARGIN, Feature.U_SHAPE})
HANDLES = FEATURES | {Feature.PRECEDENCE, Feature.ZONE_OVERLAP}
FRONT, BACK = 1, 2
"""The ends of the remaining work that a station may take from. On a U it takes from both."""


class LoneLine(NamedTuple):
    """The arrays that the search reads. Without people, there is one who can be every worker."""

    cycle: int
    has_people: bool
    times: Ints
    """By person and block. It is above the cycle where they cannot do the block."""
    squares: Ints
    square_unit: int
    """The blocks' squares as in the `Spread`, but rounded down, so that no load is missed."""
    predecessors: Lists
    successors: Lists
    sizes: Ints
    capacities: Ints
    """Two measures of each block, and how much of each a worker can have. Ranks go by the first."""
    following: NDArray[np.float64]
    """By end: the share of all work that cannot be reached from there before the block."""
    keys: Ints
    """A random number for each block, and then for each person."""


def is_lone(problem: Problem) -> bool:
    """Whether the search suits the problem, or would with one worker at each unlimited station."""
    people = len(problem.roster.is_available) if problem.roster else 0
    return (
        bool(problem.features & FEATURES)
        and problem.features <= HANDLES
        and not (problem.roster and (problem.spread or problem.is_barred.size))
        and problem.blocks <= tuning.MOST_LONE_BLOCKS
        and people <= tuning.MOST_LONE_PEOPLE
        and (problem.open_ended or bool((problem.places == 1).all()))
    )


def lone_line(problem: Problem, measure: Measure | None) -> LoneLine:
    """Lays out a problem that `is_lone`. Any measure takes the lead over that of time."""
    times, before = problem.duration[None], ancestors(problem.predecessors.rows())
    if problem.roster:
        times = times_without_copies(problem).T
    by_time = Measure(with_margins(problem) if problem.spread else problem.duration, problem.cycle)
    measures = measure or by_time, by_time
    work = np.array([problem.duration @ before, before @ problem.duration]) + problem.duration
    return LoneLine(
        cycle=problem.cycle,
        has_people=bool(problem.roster),
        times=np.ascontiguousarray(times),
        squares=np.maximum(problem.squares - problem.tasks.sizes(), 0),
        square_unit=problem.spread.unit if problem.spread else 1,
        predecessors=problem.predecessors,
        successors=problem.successors,
        sizes=np.array([each.sizes for each in measures]),
        capacities=np.array([each.capacity for each in measures]),
        following=work / max(1, problem.duration.sum()),
        keys=np.random.default_rng(0).integers(1 << 62, size=problem.blocks + len(times)),
    )


def lone_plan(
    problem: Problem, line: LoneLine, station: Ints, person: Ints, leg: Ints | None = None
) -> Plan:
    """The plan with each block at this station, done by this one of the line's people."""
    people = np.full((problem.largest_team, problem.blocks), -1)
    people[:1] = person
    start = starts_in_turn(station, line.times[person, np.arange(problem.blocks)])
    return problem.plan(station, np.zeros_like(station), start, None, leg, people)
