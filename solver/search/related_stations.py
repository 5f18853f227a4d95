"""Picks the stations that are worth searching together with one, wherever along the line."""

from random import Random

import numpy as np

from taktline.heuristics.state.scored import Scored
from taktline.model.aims.current_plan import NOWHERE, CurrentPlan
from taktline.model.problem import Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.windows import free_ranges
from taktline.solver.search import tuning
from taktline.solver.search.sampling import weighted_order


def related_stations(
    problem: Problem, base: Scored, today: CurrentPlan, centre: int, blocks: int, random: Random
) -> Ints:
    """Draws the stations of a window of about so many blocks, the centre among them.

    Likeliest are those that have exchanged tasks with it, then those with room, and near ones.
    """
    plan, stations = base.plan, np.arange(problem.stations)
    first, last = free_ranges(problem, plan, np.flatnonzero(plan.station == centre))
    edges = np.bincount(first, minlength=len(stations) + 1)
    reach = np.cumsum(edges - np.bincount(last + 1, minlength=len(edges)))[:-1]
    room = reach * _idleness(base) ** 2
    near = 1 / (1 + ((stations - centre) / tuning.NEAR_DISTANCE) ** 2)
    weights = near / near.sum() + tuning.ROOM_WEIGHT * room / (room.sum() or 1)

    homes, present = today.homes.items, plan.station[today.homes.owners()]
    exchanged = np.concatenate((homes[present == centre], present[homes == centre]))
    weights[exchanged[exchanged != NOWHERE]] += tuning.EXCHANGE_WEIGHT
    weights[centre] = np.inf

    order = weighted_order(weights, random)
    sizes = np.maximum(np.bincount(plan.station, minlength=len(stations)), 1)
    return np.sort(order[: max(2, np.searchsorted(np.cumsum(sizes[order]), blocks) + 1)])


def _idleness(scored: Scored) -> np.ndarray:
    """For each station, roughly how many workers' worth of time is unused."""
    _, workers, cost = scored.stations.T
    return np.asarray(np.maximum(cost - workers / 2, 0))
