"""Adds workers to a valid plan, each by splitting the work of one who most needs relief."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from taktline.heuristics.state.arranging import score_plan
from taktline.heuristics.state.scales import scales_for
from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem, leaders
from taktline.model.problem.lists import Ints
from taktline.model.problem.reshaping import with_stations
from taktline.model.problem.roster import NOBODY
from taktline.solver.engines import tuning

Needs = Callable[[Plan], np.ndarray]
"""How much each worker of a plan, by station and number, needs relief. At 0, none would help."""


def with_extra_workers(
    problem: Problem, today: CurrentPlan, plan: Plan, most: int, needs: Needs, budget: Budget
) -> Plan:
    """A valid plan with up to `most` workers in all. Annealing must then share the work out."""
    while plan.workers < most and not budget.stopped():
        if problem.open_ended:
            problem = with_stations(problem, int(plan.station.max()) + 2)
        need, seats = needs(plan), plan.seats()
        neediest = np.unique(seats)[np.argsort(-need, kind="stable")[: np.count_nonzero(need > 0)]]
        splits = (
            each
            for seat in neediest
            for each in _splits(problem, plan, np.flatnonzero(seats == seat))
        )
        tried = (_if_valid(problem, today, each) for each in islice(splits, tuning.MOST_SPLITS))
        larger = next(
            (each for each in tried if each and plan.workers < each.workers <= most), None
        )
        if larger is None:
            break
        plan = larger
    return plan


def _splits(problem: Problem, plan: Plan, own: Ints) -> Iterator[Plan]:
    """The later part of a worker's blocks goes to a free place, or else to a station of its own."""
    station = int(plan.station[own[0]])
    crew = np.unique(plan.worker[plan.station == station])
    if len(crew) < problem.places[station]:
        free = np.setdiff1d(np.arange(problem.seats[station]), crew)
        for part in _later_parts(problem, plan, own, leaders(problem.same_worker, problem.blocks)):
            for number in free if problem.named_places else free[:1]:
                worker = plan.worker.copy()
                worker[part] = number
                yield _without_people(plan, part)._replace(worker=worker)
    vacant = np.setdiff1d(np.flatnonzero(problem.places), plan.station)
    if (later := vacant[vacant > station]).size:
        shifted = plan.station + ((station < plan.station) & (plan.station < later[0]))
        for part in _later_parts(problem, plan, own, leaders(problem.same_station, problem.blocks)):
            stations, worker = shifted.copy(), plan.worker.copy()
            stations[part] = station + 1
            if not problem.named_places:
                worker[part] = 0
            yield _without_people(plan, part)._replace(station=stations, worker=worker)


def _without_people(plan: Plan, blocks: Ints) -> Plan:
    people = plan.people.copy()
    people[:, blocks] = NOBODY
    return plan._replace(people=people)


def _later_parts(problem: Problem, plan: Plan, own: Ints, leader: Ints) -> Iterator[Ints]:
    """Yields the later half of a worker's blocks, and then the last alone. Groups stay whole."""
    own = own[np.lexsort((plan.turn[own], plan.start[own]))]
    done = np.cumsum(problem.duration[own])
    half = min(int(np.abs(done - done[-1] / 2).argmin()) + 1, len(own) - 1)
    for cut in dict.fromkeys((half, len(own) - 1)):
        part = own[np.isin(leader[own], leader[own[cut:]])]
        if len(part) < len(own):
            yield part


def _if_valid(problem: Problem, today: CurrentPlan, plan: Plan) -> Plan | None:
    """The plan with its starts and copies, if it keeps every rule and the cap on moves."""
    station, sites = plan.station, problem.sites
    suited = np.bincount(sites.owners(), sites.items == station[sites.owners()], problem.blocks)
    is_placed = (
        ((problem.first <= station) & (station <= problem.last)).all()
        and (plan.worker < problem.seats[station]).all()
        and problem.admits(plan)
        and (station == station[leaders(problem.same_station, problem.blocks)]).all()
        and (suited >= np.minimum(np.diff(sites.starts), 1)).all()
        and len(today.moved(plan)) <= today.max_moves
    )
    if not is_placed:
        return None
    scored = score_plan(problem, scales_for(problem), plan)
    return None if scored.score().broken else scored.plan
