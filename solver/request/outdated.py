"""Repairs an outdated balance into a plan, moving few blocks."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from taktline.model.aims.current_plan import NOWHERE
from taktline.model.problem import Plan, Problem, leaders
from taktline.model.problem.lists import Ints
from taktline.model.problem.names import Names
from taktline.model.problem.placing_people import with_people
from taktline.model.problem.ranges import tightened, unfolded
from taktline.model.problem.reshaping import mirrored
from taktline.model.problem.roster import NOBODY
from taktline.model.weights import TICKS
from taktline.solver.request.plan_timing import without_waits
from taktline.v1.solution_pb2 import Balance


def preferred_plan(balance: Balance, problem: Problem, names: Names) -> Plan:
    """Each block where the balance has its first known task.

    Starts are in the problem's units if it `_keeps_starts`. Elsewhere only their order counts.
    """
    preferred = Plan.filled(problem.blocks, NOWHERE, problem.largest_team)
    present = {name: k for k, name in enumerate(names.staff.present if names.staff else ())}
    known: dict[int, tuple[int, int, int, int]] = {}
    unit = names.time_unit if _keeps_starts(problem) else 1
    assignments = list(balance.assignments)
    if problem.transitions or names.staff:  # With people, a chain's first task must come first.
        assignments.sort(key=lambda each: (each.start, each.end))
    for each in assignments:
        block, station = names.blocks.block_of.get(each.task), names.position(each.station)
        if block is not None and station is not None:
            start = round(each.start * TICKS) if 0 <= each.start < 1e12 else 0
            turn = len(known) if problem.transitions else 0
            if _keeps_starts(problem):
                start = max(0, start - names.blocks.offsets.get(each.task, 0))
            if block not in known:
                team = [present[name] for name in each.people if name in present][
                    : problem.largest_team
                ]
                preferred.people[: len(team), block] = team
                preferred.leg[block] = each.return_leg and problem.u_shaped
            known.setdefault(block, (station, max(each.worker - 1, NOWHERE), start // unit, turn))
    for column, values in zip(preferred, zip(*known.values(), strict=True), strict=False):
        column[list(known)] = values
    return _without_spare_numbers(preferred, problem, names)


def _keeps_starts(problem: Problem) -> bool:
    """Whether closing the gaps of a valid schedule could break it."""
    return bool(problem.transitions or problem.joints)


def _without_spare_numbers(preferred: Plan, problem: Problem, names: Names) -> Plan:
    """Closes gaps in the numbers of stations and workers that the problem has no room for."""
    station, worker = preferred.station, preferred.worker
    if not names.station_ids and station.max() >= problem.stations:
        new = station >= names.known_stations
        station[new] = names.known_stations + np.unique(station[new], return_inverse=True)[1]
    if problem.named_places:
        return preferred
    places = problem.places[np.minimum(station, problem.stations - 1)]
    for at in np.unique(station[worker >= places]).tolist():
        numbers = np.unique(worker[crew := (station == at) & (worker != NOWHERE)])
        # A worker whose place is gone keeps their number, and so gives up their blocks.
        if len(numbers) <= places[crew][0]:
            worker[crew] = np.searchsorted(numbers, worker[crew])
    return preferred


def repaired_plan(problem: Problem, preferred: Plan) -> Plan:
    """Needs tightened ranges. The plan may be broken, but is valid if the preferences are."""
    wanted, way = np.minimum(preferred.station, problem.stations - 1), problem
    if problem.u_shaped:
        way = tightened(unfolded(problem))
        wanted = np.where(
            wanted == NOWHERE, NOWHERE, problem.passages(preferred._replace(station=wanted))
        )
    # Two blocks in the wrong order are mended by moving either. One may drag far fewer along.
    passage = min(
        _stations(way, wanted),
        _latest_stations(way, wanted),
        key=lambda each: np.count_nonzero(each != wanted),
    )
    if (is_new := wanted == NOWHERE).any():
        wanted = np.where(is_new, NOWHERE, passage)
        passage = _stations(way, wanted, _latest_stations(way, wanted).tolist())
    station = np.minimum(passage, 2 * problem.stations - 1 - passage)
    stays = (station == preferred.station) & (preferred.worker < problem.seats[station])
    worker = _workers(problem, station, np.where(stays, preferred.worker, NOWHERE))
    people = np.where(stays & (worker == preferred.worker), preferred.people, NOBODY)
    leg = (station < passage).astype(np.int64)
    plan = with_people(
        problem, problem.plan(station, worker, preferred.start, preferred.turn, leg, people)
    )
    if _keeps_starts(problem):
        return plan._replace(start=np.maximum(plan.start, 0))
    return without_waits(problem, plan)


def _latest_stations(problem: Problem, wanted: Ints) -> Ints:
    final = problem.stations - 1
    backward = np.where(wanted == NOWHERE, NOWHERE, final - wanted)[::-1]
    return final - _stations(mirrored(problem), backward)[::-1]


def _stations(problem: Problem, wanted: Ints, latest: Sequence[int] = ()) -> Ints:
    """For each group in turn, the nearest that its predecessors, its range and its sites allow.

    A new group takes the first station up to its `latest` that has room, or else the roomiest.
    """
    known = wanted != NOWHERE
    loads = np.bincount(wanted[known], problem.duration[known], problem.stations)
    room = problem.places * float(problem.cycle) - loads
    predecessors, sites = problem.predecessors.rows(), problem.sites.rows()
    first, last, wanted_at = problem.first.tolist(), problem.last.tolist(), wanted.tolist()
    open_stations = np.flatnonzero(problem.places).tolist()
    station = [0] * problem.blocks
    leader = leaders(problem.same_station, problem.blocks).tolist()
    for head, members in groupby(range(problem.blocks), leader.__getitem__):
        group = list(members)
        earliest = max([first[head], *(station[b] for block in group for b in predecessors[block])])
        votes = sorted(wanted_at[block] for block in group if wanted_at[block] != NOWHERE)
        target = min(max(votes[len(votes) // 2] if votes else 0, earliest), last[head])
        allowed = sites[head] or open_stations
        if latest and not votes:
            size = problem.duration[group].sum()
            span = allowed[bisect_left(allowed, target) : bisect_left(allowed, latest[head] + 1)]
            target = span[np.minimum(room[span], size).argmax()] if span else target
            room[target] -= size
        after = bisect_left(allowed, target)
        around = allowed[max(0, after - 1) : after + 1]
        _, chosen = min((abs(at - target), at) for at in around if earliest <= at <= last[head])
        station[head : head + len(group)] = [chosen] * len(group)
    return np.array(station, np.int64)


def _workers(problem: Problem, station: Ints, wanted: Ints) -> Ints:
    """A block with no preferred worker joins the lightest worker with room, or else a new one."""
    leader = leaders(problem.same_worker, problem.blocks)
    size = np.bincount(leader, problem.duration, problem.blocks).tolist()
    at, worker, reach = station.tolist(), wanted.tolist(), problem.reach.rows()
    loads: dict[int, dict[int, float]] = defaultdict(dict)
    for block in sorted(set(leader.tolist()), key=lambda b: (worker[b] == NOWHERE, -size[b])):
        crew = loads[at[block]]
        if worker[block] == NOWHERE:
            allowed = reach[block] or range(max(len(crew), *crew, 0) + 1)
            manned = [each for each in crew if each in allowed]
            vacant = [each for each in allowed if each not in crew]
            worker[block] = min(manned or vacant, key=lambda each: crew.get(each, 0))
            full = crew.get(worker[block], 0) + size[block] > problem.cycle
            if full and vacant and len(crew) < problem.places[at[block]]:
                worker[block] = vacant[0]
        crew[worker[block]] = crew.get(worker[block], 0) + size[block]
    return np.asarray(np.array(worker, np.int64)[leader])
