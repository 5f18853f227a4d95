"""Joins stretches of several plans into one with fewer broken stations."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.state.scored import Scored
from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints


def join(plans: Sequence[Scored]) -> Plan:
    """Follows one plan after another along the line, through the least breakage.

    It can change over to a plan wherever it has done all that this one has done by then. The blocks
    that it is ahead with drop out of their later stations, so the result has to be scored again.
    """
    followed = _least_broken_way(plans)
    stations = np.array([scored.plan.station for scored in plans])
    is_followed = followed[stations] == np.arange(len(plans))[:, None]
    source = np.where(is_followed, stations, len(followed)).argmin(axis=0)
    joined = plans[0].plan
    for number, scored in enumerate(plans):
        joined = scored.plan.mixed(source == number, joined)
    return joined


def _least_broken_way(plans: Sequence[Scored]) -> Ints:
    """For each station, the plan to follow there. Of equal ways, it takes the fewest workers."""
    scores = np.array([scored.stations for scored in plans])
    costs = scores[:, :, 0] + scores[:, :, 1] / (1 + scores[:, :, 1].sum())
    count, length = costs.shape
    stations = [scored.plan.station for scored in plans]
    # The old plan has done all that the new one has where it holds none of those blocks back.
    may_change = np.array(
        [[common_cuts(np.maximum(old, new), new, length) for new in stations] for old in stations]
    )
    so_far, came_from = np.zeros(count), np.zeros((length, count), np.int64)
    for at in range(length):
        ways = np.where(may_change[:, :, at], so_far[:, None], np.inf)
        so_far, came_from[at] = ways.min(axis=0) + costs[:, at], ways.argmin(axis=0)
    followed, plan = np.zeros(length, np.int64), so_far.argmin()
    for at in reversed(range(length)):
        followed[at], plan = plan, came_from[at, plan]
    return followed


def common_cuts(one: Ints, other: Ints, stations: int) -> NDArray[np.bool_]:
    """For each station and the line's end, whether two plans have the same blocks before it."""
    parted = np.bincount(np.minimum(one, other) + 1, minlength=stations + 1)
    joined = np.bincount(np.maximum(one, other) + 1, minlength=stations + 1)
    return np.asarray(np.cumsum(parted - joined) == 0)
