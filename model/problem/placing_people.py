"""With the tasks of each worker fixed, finds the people who suit the workers best."""

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem.lists import Ints
from taktline.model.problem.matching import cheapest_matching
from taktline.model.problem.problem import Plan, Problem
from taktline.model.problem.roster import NOBODY
from taktline.model.problem.rounds import busy_times
from taktline.model.problem.staffing import able_people, people_times, staffed

MISFIT_COST, TRANSFER_COST, NEWCOMER_COST, SLOWER_COST = 100_000, 1000, 100, 200
"""The costs of a block that a person cannot do, of their going to another station and to another
seat, and of a whole cycle more than the seat takes now. A tenth of a cycle too much is a misfit."""


def with_people(problem: Problem, plan: Plan) -> Plan:
    """The plan with a whole team for each worker, as far as there are people.

    If any lacks one, all are matched anew: first so that they can do the work in time, and then so
    that few leave the seats that the plan gives them.
    """
    if not problem.roster:
        return plan
    _, firsts, seat = np.unique(plan.seats(), return_index=True, return_inverse=True)
    named = np.full((len(firsts), len(plan.people)), NOBODY)
    np.maximum.at(named, seat, np.sort(plan.people, axis=0).T)
    plan = plan._replace(people=np.ascontiguousarray(named[seat, ::-1].T))
    copies = plan.copies[firsts]
    if len(set(plan.working.tolist())) == copies.sum() == len(plan.working):
        return plan
    homes = np.full(len(problem.roster.is_available), NOBODY)
    seats, slots = np.nonzero(named != NOBODY)
    homes[named[seats, slots]] = seats
    stations = np.append(plan.station[firsts], NOBODY)
    costs = MISFIT_COST * misfits(problem, plan, seat)
    costs += NEWCOMER_COST * (homes != np.arange(len(firsts))[:, None])
    costs += TRANSFER_COST * ((homes != NOBODY) & (stations[homes] != stations[:-1, None]))
    places, available = np.repeat(np.arange(len(firsts)), copies), problem.roster.available
    chosen = np.append(available, NOBODY)[cheapest_matching(costs[np.ix_(places, available)])]
    teams = np.full((max(copies.max(), len(plan.people)), len(firsts)), NOBODY)
    teams[np.arange(len(places)) - np.searchsorted(places, places), places] = chosen
    teams = -np.sort(-teams, axis=0)[: len(plan.people)]
    return plan._replace(people=np.ascontiguousarray(teams[:, seat]))


def misfits(problem: Problem, plan: Plan, seat: Ints) -> NDArray[np.float64]:
    """How far each `[worker, person]` is from a fit, in blocks that they cannot do.

    A person who is only slower than the present one counts for a little, as others may then wait.
    """
    assert problem.roster
    order = np.argsort(seat, kind="stable")
    cuts = np.flatnonzero(np.diff(seat[order], prepend=-1))
    firsts, durations = order[cuts], staffed(problem, plan).duration
    room = plan.copies[firsts, None] * float(problem.cycle)
    slower = np.add.reduceat((people_times(problem) - durations[:, None])[order], cuts) / room
    over = busy_times(problem, plan)[firsts, None] / room + slower - 1
    strain = np.bincount(seat, problem.strain)[:, None] / plan.copies[firsts, None]
    found = np.add.reduceat(~able_people(problem)[order], cuts, dtype=np.float64)
    found += np.where(over > 1e-12, 0.2 + 10 * over, 0) + (strain > problem.roster.strain_limits)
    if problem.is_barred.size:
        found += problem.is_barred[plan.station[firsts]] * np.diff(cuts, append=len(seat))[:, None]
    return np.asarray(found + np.maximum(slower, 0) * SLOWER_COST / MISFIT_COST)
