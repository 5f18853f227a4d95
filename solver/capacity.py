"""The figures of a line with too much work for its places, and what would be enough."""

from collections import Counter
from collections.abc import Callable
from math import ceil, gcd
from typing import NamedTuple

import numpy as np

from taktline.model.members import SITE_RULES, Case, Rulebook
from taktline.model.packing import fewest_bins
from taktline.model.weights import number, ticks
from taktline.model.wording import amount, counted, listed
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Capacity, Rule, Solution, SolveStatus

Attempt = Callable[[Line, int | None], Solution]
"""Solves a line for a short while; with a number of workers, for the shortest cycle."""

SPARE_PLACES = 1.25
"""A line with hardly more places than its bound takes long to balance."""
_ABOUT_ONE_WORKER = (
    Rule.RULE_ERGONOMIC_LIMIT,
    Rule.RULE_INCOMPATIBLE_ZONES,
    Rule.RULE_SAME_WORKER,
    Rule.RULE_DIFFERENT_WORKERS,
)


class Room(NamedTuple):
    """Places that would do, and where they are."""

    places: int
    where: str


def figures(book: Rulebook, case: Case) -> Capacity:
    """What is proven, given that the case has no balance."""
    durations = list(book.duration.values())
    work, places, cycle = sum(durations), sum(book.places.values()), ticks(book.line.cycle_time)
    # A cycle is of no use beyond the last multiple of what divides every duration.
    unit = gcd(*durations) or 1
    least_cycle = max(cycle + 1, max(durations), -(-work // places) if places else 0)
    return Capacity(
        work=number(work),
        places=min(places, 2**31 - 1),
        least_cycle_time=number(-(-least_cycle // unit) * unit),
        least_places=_least_places(book, case) if max(durations) <= cycle else 0,
    )


def shortfall(book: Rulebook, capacity: Capacity) -> str:
    """Why there is no balance even without any rule."""
    cycle = ticks(book.line.cycle_time)
    if not book.has_places:
        return "no station has a place for a worker"
    if long := [task for task, duration in book.duration.items() if duration > cycle]:
        long.sort(key=book.duration.__getitem__, reverse=True)
        others = f"; {listed('task', long[1:])} cannot fit either" if long[1:] else ""
        longest = f'task "{long[0]}" takes {amount(book.duration[long[0]])}'
        return f"{longest}, but the cycle is {amount(cycle)}{others}"
    return (
        f"the tasks take {amount(ticks(capacity.work))} in all, and need at least "
        f"{capacity.least_places} workers at a cycle of {amount(cycle)}, "
        f"but the stations have places for {capacity.places}"
    )


def in_short(capacity: Capacity) -> str:
    """The figures, where it is rules that use up the room."""
    need = f"; it needs at least {capacity.least_places}"
    return (
        f"The line's work is {amount(ticks(capacity.work))}, for "
        f"{counted(capacity.places, 'place')}{need * (capacity.least_places > capacity.places)}"
    )


def find_remedies(book: Rulebook, capacity: Capacity, attempt: Attempt) -> list[str]:
    """Fills in what a search finds to be enough, and says it in a sentence each."""
    remedies = []
    if capacity.least_places and (room := _more_places(book, capacity, attempt)):
        capacity.sufficient_places = room.places
        places = counted(room.places, "place")
        remedies.append(f"At the present cycle, {places} would do: {room.where}")
    if book.has_places:
        remedies.insert(0, _longer_cycle(book, capacity, attempt))
    return remedies


def _least_places(book: Rulebook, case: Case) -> int:
    line = book.line
    least = fewest_bins(np.array(list(book.duration.values())), ticks(line.cycle_time))
    limit = ticks(line.ergonomic_limit)
    if 0 < max(book.score.values()) <= limit:
        least = max(least, fewest_bins(np.array(list(book.score.values())), limit))
    if len(case.of_kind(*_ABOUT_ONE_WORKER)) == len(case.members):
        # These rules do not care how the places are spread over the stations.
        least = max(least, sum(book.places.values()) + 1)
    return least


def _longer_cycle(book: Rulebook, capacity: Capacity, attempt: Attempt) -> str:
    line = _copy(book.line)
    line.ClearField("cycle_time")
    found = attempt(line, capacity.places or len(line.tasks))
    for_the_work = capacity.least_cycle_time
    capacity.least_cycle_time = max(for_the_work, found.cycle_time_bound)
    least = amount(ticks(capacity.least_cycle_time))
    if found.HasField("balance"):
        capacity.sufficient_cycle_time = found.cycle_time
        bound = f", and none below {least}" * (capacity.least_cycle_time < found.cycle_time)
        return f"A cycle of {amount(ticks(found.cycle_time))} would do{bound}"
    if found.status != SolveStatus.SOLVE_STATUS_INFEASIBLE:
        return f"A longer cycle would have to be at least {least}"
    if ticks(capacity.work) > capacity.places * ticks(book.line.cycle_time) > 0:
        return f"The work alone needs a cycle of {least}, but the rules conflict at any cycle"
    return "A longer cycle alone would not do"


def _more_places(book: Rulebook, capacity: Capacity, attempt: Attempt) -> Room | None:
    opened = [places for places in book.places.values() if places]
    if not opened:
        return None
    if len(set(opened)) == 1 and not any(member.rule in SITE_RULES for member in book.specific):
        return _more_stations(book, opened[0], attempt)
    lacking = SPARE_PLACES * capacity.least_places - capacity.places
    return _larger_stations(book, max(1, ceil(lacking / len(opened))), attempt)


def _more_stations(book: Rulebook, places: int, attempt: Attempt) -> Room | None:
    line = _copy(book.line)
    line.ClearField("stations")
    line.max_workers_per_station = places
    if not (stations := len(_crews(attempt(line, None)))):
        return None
    return Room(stations * places, f"{counted(stations, 'station')} with {places} each")


def _larger_stations(book: Rulebook, extra: int, attempt: Attempt) -> Room | None:
    line = _copy(book.line)
    for station in line.stations:
        if places := book.places[station.id]:
            station.max_workers = min(places + extra, 2**31 - 1)
    crews = _crews(attempt(line, None))
    grown = {name: crew for name, crew in crews.items() if crew > book.places[name]}
    if not grown:
        return None
    sizes = set(grown.values())
    size = f"{'up to ' if len(sizes) > 1 else ''}{max(sizes)}"
    return Room(sum((book.places | grown).values()), f"{size} at {listed('station', list(grown))}")


def _crews(solution: Solution) -> Counter[str]:
    seats = dict.fromkeys((each.station, each.worker) for each in solution.balance.assignments)
    return Counter(station for station, _ in seats)


def _copy(line: Line) -> Line:
    copy = Line()
    copy.CopyFrom(line)
    return copy
