"""Picks the stations that are worth searching together with one, wherever along the line."""

from random import Random

import numpy as np

from taktline.heuristics.state.scored import Scored
from taktline.model.aims.current_plan import NOWHERE, CurrentPlan
from taktline.model.problem import Plan, Problem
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


def roomy_stations(problem: Problem, plan: Plan, centre: int, hires: bool, random: Random) -> Ints:
    """Draws the centre, a near station with idle time, and perhaps one more in between or beside.

    On a full line, annealing finds an exact exchange many times sooner among so few. If the search
    `hires`, an empty place counts as idle time.
    """
    firsts = np.unique(plan.seats(), return_index=True)[1]
    crews = np.bincount(plan.station[firsts], minlength=problem.stations)
    loads = np.bincount(plan.station, problem.duration / plan.copies, problem.stations)
    idle = np.maximum((problem.places if hires else crews) - loads / problem.cycle, 0)
    distance = np.arange(problem.stations) - centre
    weights = (distance != 0) * idle**2 / (1 + (distance / tuning.NEAR_DISTANCE) ** 2)
    partner = int(weighted_order(weights, random)[0])
    third = random.randint(min(centre, partner) - 1, max(centre, partner) + 1)
    return np.unique(np.clip([centre, partner, third], 0, problem.stations - 1))


def _idleness(scored: Scored) -> np.ndarray:
    """For each station, roughly how many workers' worth of time is unused."""
    _, workers, cost = scored.stations.T
    return np.asarray(np.maximum(cost - workers / 2, 0))
