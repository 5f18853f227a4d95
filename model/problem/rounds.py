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
    """The table of `TransitionTimes.dense`, with each way that no round has made the longest.

    On one workpiece a block cannot follow itself, nor one that waits for it and takes time. Nor can
    a lone worker skip a block that precedence puts between two others.
    """
    assert problem.transitions
    too_long = problem.most_copies * problem.cycle + 1
    times = np.minimum(problem.transitions.dense(), too_long)
    before = ancestors(problem.predecessors.rows()) & (not problem.u_shaped)
    waits = before & (problem.duration[:, None] > 0)
    is_barred = waits | np.eye(problem.blocks, dtype=np.bool_)
    if problem.places.max() == 1:
        is_barred |= (before.astype(np.float32) @ waits.astype(np.float32)).T > 0
    times[FORWARD, is_barred] = times[RETURNING, waits.T] = too_long + 1
    return times


def least_ways(problem: Problem, ways: Ints) -> tuple[Ints, Ints]:
    """A time out of each block and one into it. No way of a round is shorter than its two."""
    either, longest = ways.min(axis=0), problem.most_copies * problem.cycle
    is_too_long = problem.duration[:, None] + either + problem.duration > longest
    either[is_too_long & ~np.eye(problem.blocks, dtype=np.bool_)] = longest + 1
    into = either.min(axis=0)
    return (either - into).min(axis=1), into


def short_cuts(ways: Ints, duration: Ints) -> NDArray[np.bool_]:
    """For each block, whether a round can get longer when it leaves, given the `possible_ways`."""
    direct = np.where(ways < ways[FORWARD, 0, 0], ways, 0)
    found = duration < direct.max()
    for via in np.flatnonzero(found).tolist():
        into, onward = ways[:, :, via, None] + duration[via], ways[:, None, via]
        back = np.minimum(into[FORWARD] + onward[RETURNING], into[RETURNING] + onward[FORWARD])
        is_shorter = (into[FORWARD] + onward[FORWARD] < direct[FORWARD]) | (
            back < direct[RETURNING]
        )
        found[via] = is_shorter.any()
    return np.asarray(found)
