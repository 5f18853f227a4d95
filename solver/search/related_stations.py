"""Picks the stations that are worth searching together with one, wherever along the line."""

from random import Random

import numpy as np

from taktline.heuristics.state.scored import Scored
from taktline.model.aims.current_plan import NOWHERE, CurrentPlan
from taktline.model.problem import Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.windows import leeway

NEARNESS = 2.0
"""A station this far away counts half as near as one next door."""
KINSHIP = 30.0
"""The weight of a station that has given a task to the centre, or taken one. All others have 3."""


def company(
    problem: Problem, base: Scored, today: CurrentPlan, centre: int, blocks: int, random: Random
) -> Ints:
    """The centre and others, with about so many blocks: its kin, near ones, and ones with room."""
    plan, stations = base.plan, np.arange(problem.stations)
    first, last = leeway(problem, plan, np.flatnonzero(plan.station == centre))
    edges = np.bincount(first, minlength=len(stations) + 1)
    reach = np.cumsum(edges - np.bincount(last + 1, minlength=len(edges)))[:-1]
    room = reach * _idleness(base) ** 2
    near = 1 / (1 + ((stations - centre) / NEARNESS) ** 2)
    weights = near / near.sum() + 2 * room / (room.sum() or 1)

    homes, hosts = today.homes.items, plan.station[today.homes.owners()]
    kin = np.concatenate((homes[hosts == centre], hosts[homes == centre]))
    weights[kin[kin != NOWHERE]] += KINSHIP
    weights[centre] = np.inf

    order = draw(weights, random)
    sizes = np.maximum(np.bincount(plan.station, minlength=len(stations)), 1)
    return np.sort(order[: max(2, np.searchsorted(np.cumsum(sizes[order]), blocks) + 1)])


def _idleness(scored: Scored) -> np.ndarray:
    """For each station, roughly how many workers' worth of time is unused."""
    _, workers, cost = scored.stations.T
    return np.asarray(np.maximum(cost - workers / 2, 0))


def draw(weights: np.ndarray, random: Random) -> Ints:
    """All positions in a random order, in which the heavy ones tend to come first."""
    luck = np.random.default_rng(random.getrandbits(32)).exponential(size=len(weights))
    return np.argsort(-weights / luck, kind="stable")
