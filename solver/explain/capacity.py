"""The figures of a line with too much work for its places, and what would be enough."""

from collections import Counter
from collections.abc import Callable
from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from taktline.model.bounds.packing import fewest_bins
from taktline.model.options import MOST_COUNT
from taktline.model.rules.base import Scope
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number, ticks
from taktline.model.wording import MOST_NAMED, amount, counted, listed
from taktline.solver.explain import tuning
from taktline.solver.explain.members import LineMembers, LinePart
from taktline.v1.solution_pb2 import Capacity, Solution, SolveStatus

TrySolve = Callable[..., Solution]
"""Solves a line for a short while; with a number of `workers`, for the shortest cycle."""


class EnoughPlaces(NamedTuple):
    """A number of places that would do, and the words for where they are."""

    places: int
    where: str


def figures(members: LineMembers, part: LinePart) -> Capacity:
    """The work, the places, and the bounds that follow from the part's having no balance."""
    line = members.line
    work, places = sum(line.durations), sum(members.places.values())
    fits = max(line.durations) <= line.cycle * line.most_copies
    return Capacity(
        work=number(work),
        places=min(places, MOST_COUNT),
        least_cycle_time=number(_least_cycle(members)),
        least_places=_least_places(members, part) if fits else 0,
    )


def shortfall(members: LineMembers, capacity: Capacity) -> str:
    """The reason why the line has no balance even without any rule."""
    cycle, copies = members.line.cycle, members.line.most_copies
    if not members.line.has_places:
        return "no station has a place for a worker"
    if long := [task for task, time in members.line.duration.items() if time > cycle * copies]:
        long.sort(key=members.line.duration.__getitem__, reverse=True)
        others = f"; {listed('task', long[1:])} cannot fit either" if long[1:] else ""
        longest = f'task "{long[0]}" takes {amount(members.line.duration[long[0]])}'
        most = f" and a station has at most {copies} copies" * (copies > 1)
        return f"{longest}, but the cycle is {amount(cycle)}{most}{others}"
    if members.copied:
        return (
            f"the tasks take {amount(ticks(capacity.work))} in all, and do not fit the stations' "
            f"{counted(capacity.places, 'place')} at a cycle of {amount(cycle)}, "
            "even with the copies that the long ones bring"
        )
    return (
        f"the tasks take {amount(ticks(capacity.work))} in all, and need at least "
        f"{capacity.least_places} workers at a cycle of {amount(cycle)}, "
        f"but the stations have places for {capacity.places}"
    )


def in_short(capacity: Capacity) -> str:
    """The work and the places in one sentence, for a line whose rules use up the room."""
    need = f"; it needs at least {capacity.least_places}"
    return (
        f"The line's work is {amount(ticks(capacity.work))}, for "
        f"{counted(capacity.places, 'place')}{need * (capacity.least_places > capacity.places)}"
    )


def find_remedies(members: LineMembers, capacity: Capacity, try_solve: TrySolve) -> list[str]:
    """Fills in what a search finds to be enough, and says it in a sentence each."""
    remedies = []
    if capacity.least_places and (room := _more_places(members, capacity, try_solve)):
        capacity.sufficient_places = room.places
        places = counted(room.places, "place")
        remedies.append(f"At the present cycle, {places} would do: {room.where}")
    if members.line.has_places:
        remedies.insert(0, _longer_cycle(members, capacity, try_solve))
    return remedies


def cycle_of_the_people(line: ValidLine, try_solve: TrySolve) -> list[str]:
    """A sentence on the cycle that everyone who is present can keep, if one is found."""
    found = try_solve(line.message, workers=len(line.staff.present) or 1)
    cycle = amount(ticks(found.cycle_time))
    return [f"Those who are present can keep a cycle of {cycle}"] if found.workers else []


def _most_workers(members: LineMembers) -> int:
    """The workers that the listed stations can hold, in all the copies that they may have."""
    return sum(places * members.line.max_copies(name) for name, places in members.places.items())


def _least_cycle(members: LineMembers) -> int:
    line, workers = members.line, _most_workers(members)
    for_the_work = -(-sum(line.durations) // workers) if workers else 0
    least = max(1, -(-max(line.durations) // line.most_copies), for_the_work)
    if line.most_copies > 1:  # A shorter cycle may do where this one does not, by more copies.
        return least
    # Without walks, a cycle is of no use beyond the last multiple of what divides every duration.
    unit = 1 if line.has_transitions else gcd(*line.durations) or 1
    return -(-max(least, line.cycle + 1) // unit) * unit


def _least_places(members: LineMembers, part: LinePart) -> int:
    line = members.line
    copies = min(line.most_copies, max(line.copies_needed.values(), default=1))
    least = fewest_bins(np.array(line.durations), line.cycle * copies)
    if 0 < max(line.scores) <= (limit := (line.ergonomic_limit or 0) * copies):
        least = max(least, fewest_bins(np.array(line.scores), limit))
    if copies == 1 and all(members.rule(each).scope is Scope.WORKERS for each in part.members):
        # These rules do not care how the places are spread over the stations.
        least = max(least, sum(members.places.values()) + 1)
    return least


def _longer_cycle(members: LineMembers, capacity: Capacity, try_solve: TrySolve) -> str:
    line = members.line.copy().message
    line.ClearField("cycle_time")
    workers = _most_workers(members) or len(line.tasks) * members.line.most_copies
    found = try_solve(line, workers=min(workers, MOST_COUNT))
    other = "Another" if members.line.most_copies > 1 else "A longer"
    for_the_work = capacity.least_cycle_time
    capacity.least_cycle_time = max(for_the_work, found.cycle_time_bound)
    least = amount(ticks(capacity.least_cycle_time))
    if found.HasField("balance"):
        capacity.sufficient_cycle_time = found.cycle_time
        bound = f", and none below {least}" * (capacity.least_cycle_time < found.cycle_time)
        return f"A cycle of {amount(ticks(found.cycle_time))} would do{bound}"
    if found.status != SolveStatus.SOLVE_STATUS_INFEASIBLE:
        return f"{other} cycle would have to be at least {least}"
    if ticks(capacity.work) > _most_workers(members) * members.line.cycle > 0:
        return f"The work alone needs a cycle of {least}, but the rules conflict at any cycle"
    return f"{other} cycle alone would not do"


def _more_places(
    members: LineMembers, capacity: Capacity, try_solve: TrySolve
) -> EnoughPlaces | None:
    opened = [
        (most, members.line.max_copies(name)) for name, most in members.places.items() if most
    ]
    if not opened:
        return None
    has_own_limits = any(station.limits for station in members.line.message.stations)
    has_own_limits |= any(person.eligible_stations for person in members.line.message.people)
    if len(set(opened)) == 1 and not (has_own_limits or members.site_rules(members.specific)):
        return _more_stations(members, *opened[0], try_solve)
    lacking = tuning.SPARE_PLACES * capacity.least_places - capacity.places
    return _larger_stations(members, max(1, ceil(lacking / len(opened))), try_solve)


def _more_stations(
    members: LineMembers, places: int, copies: int, try_solve: TrySolve
) -> EnoughPlaces | None:
    line = members.line.copy().message
    line.ClearField("stations")
    line.max_workers_per_station, line.max_copies = places, copies
    if not (stations := len(_crews(try_solve(line)))):
        return None
    return EnoughPlaces(stations * places, f"{counted(stations, 'station')} with {places} each")


def _larger_stations(members: LineMembers, extra: int, try_solve: TrySolve) -> EnoughPlaces | None:
    line = members.line.copy().message
    for station in line.stations:
        if places := members.places[station.id]:
            station.max_workers = min(places + extra, MOST_COUNT)
    crews = _crews(try_solve(line))
    grown = {name: crew for name, crew in crews.items() if crew > members.places[name]}
    if not grown:
        return None
    size, where = max(grown.values()), listed("station", list(grown))
    if len(grown) > MOST_NAMED:  # A list that is cut short could not be followed.
        grown = {name: size for name, places in members.places.items() if 0 < places < size}
        where = "every open station that has fewer"
    return EnoughPlaces(
        sum((members.places | dict.fromkeys(grown, size)).values()), f"{size} at {where}"
    )


def _crews(solution: Solution) -> Counter[str]:
    seats = dict.fromkeys((each.station, each.worker) for each in solution.balance.assignments)
    return Counter(station for station, _ in seats)
