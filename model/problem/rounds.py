"""Each worker's round in a plan: the ways that it takes, and how long it keeps them busy."""

import numpy as np
from numpy.typing import NDArray

from taktline.model.graph import ancestors
from taktline.model.problem.lists import Ints
from taktline.model.problem.problem import Plan, Problem
from taktline.model.problem.staffing import margins_of, staffed
from taktline.model.problem.transition_times import FORWARD, RETURNING


def by_start(problem: Problem, plan: Plan) -> Ints:
    """The blocks in the order of work. The problem must have the plan's durations."""
    return np.lexsort((plan.turn, plan.start + problem.duration, plan.start))


def ways_onward(problem: Problem, plan: Plan) -> Ints:
    """The time from each block to its worker's next, or from their last back to their first."""
    ways = np.zeros_like(plan.start)
    if not problem.transitions:
        return ways
    order, seats = by_start(problem, plan), plan.seats()
    order = order[np.argsort(seats[order], kind="stable")]
    following, firsts = np.roll(order, -1), np.flatnonzero(np.diff(seats[order], prepend=-1))
    following[firsts - 1] = order[np.roll(firsts, 1)]
    ways[order] = problem.transitions.at(FORWARD, order, following)
    lasts = order[firsts - 1]
    ways[lasts] = problem.transitions.at(RETURNING, lasts, following[firsts - 1])
    ways[order] += problem.crossing_time * (plan.leg[order] != plan.leg[following])
    return ways


def busy_times(problem: Problem, plan: Plan) -> Ints:
    """For each block, its worker's time for all their blocks and ways, with their safety margin."""
    timed, seats = staffed(problem, plan), plan.seats()
    totals = np.zeros(int(seats.max()) + 1, np.int64)
    np.add.at(totals, seats, timed.duration + ways_onward(timed, plan))
    return np.asarray(totals[seats] + margins_of(problem, plan))


def possible_ways(problem: Problem) -> Ints:
    """The table of `TransitionTimes.dense`, with a way forward that no round has made too long.

    On one workpiece a block cannot follow itself, nor one that waits for it and takes time.
    """
    assert problem.transitions
    times = problem.transitions.dense()
    waits = ancestors(problem.predecessors.rows()) & (problem.duration[:, None] > 0)
    is_barred = waits & (not problem.u_shaped) | np.eye(problem.blocks, dtype=np.bool_)
    times[FORWARD, is_barred] = problem.most_copies * problem.cycle + 1
    return times


def short_cuts(ways: Ints, duration: Ints) -> NDArray[np.bool_]:
    """For each block, whether a round can get longer when it leaves, given the `possible_ways`."""
    forward = np.where(ways[FORWARD] < ways[FORWARD, 0, 0], ways[FORWARD], 0)
    found = duration < max(forward.max(), ways[RETURNING].max())
    for via in np.flatnonzero(found).tolist():
        into, onward = ways[:, :, via, None] + duration[via], ways[:, None, via]
        back = np.minimum(into[FORWARD] + onward[RETURNING], into[RETURNING] + onward[FORWARD])
        is_shorter = (into[FORWARD] + onward[FORWARD] < forward) | (back < ways[RETURNING])
        found[via] = is_shorter.any()
    return np.asarray(found)
