"""Gives the people whom a balance names their numbers at each station.

Taktline counts the workers anew at each station. Planners also use names, or count along the line.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, permutations

from taktline.model.valid_line import ValidLine
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Assignment

SEATINGS_TRIED = 5040
"""This is every way to seat seven people."""

Person = str | int
Work = Sequence[tuple[Person, Assignment]]


def counts_along_line(seats: set[tuple[str, int]], line: Line) -> bool:
    """Whether the workers' numbers outgrow a station's places, and do not start anew at each."""
    if not seats or not line.tasks:
        return False
    valid, first = ValidLine(line), min(number for _, number in seats)
    stations = {station for station, _ in seats}
    return 2 * sum(number == first for _, number in seats) <= len(stations) and any(
        number > valid.listed_places.get(station, valid.usual_places) for station, number in seats
    )


def number_workers(work: Work, line: Line) -> None:
    """Gives a worker's number to each assignment that has a person and no place of its own."""
    zones = {task.id: task.zone for task in line.tasks}
    crews: dict[str, dict[Person, set[str]]] = defaultdict(dict)
    taken = {(each.station, person): each.worker for person, each in work if each.worker}
    for person, each in work:
        crews[each.station].setdefault(person, set()).add(zones.get(each.task, ""))
    numbers = {}
    for station, crew in crews.items():
        fixed = {person: taken[station, person] for person in crew if (station, person) in taken}
        numbers[station] = _seating(crew, fixed, line)
    for person, each in work:
        each.worker = each.worker or numbers[each.station][person]


def stations_by_person(work: Work) -> dict[str, list[str]]:
    """The stations of each person, in the order in which the balance names them."""
    stations = defaultdict(list)
    for person, station in dict.fromkeys((person, each.station) for person, each in work):
        stations[str(person)].append(station)
    return stations


def shared_people(stations: Mapping[str, list[str]]) -> Iterator[str]:
    """A note on each person who is at several stations."""
    for person, own in stations.items():
        if len(own) > 1:
            yield (
                f'"{person}" works at {listed("station", own)}, but a worker stays at one '
                f"station. So this one person counts as {len(own)} workers, and nothing checks "
                "that one could do all of their work."
            )


def _seating(
    crew: Mapping[Person, set[str]], fixed: Mapping[Person, int], line: Line
) -> dict[Person, int]:
    """The people take the free places in turn, unless another way lets each reach their zones."""
    people = [person for person in crew if person not in fixed]
    if all(isinstance(person, int) for person in people):
        people.sort()
    free = [n for n in range(1, max(len(line.places), len(crew)) + 1) if n not in fixed.values()]
    reach = {n: {"", *place.zones} for n, place in enumerate(line.places, 1) if place.zones}
    ways = islice(permutations(free, len(people)), SEATINGS_TRIED)
    seatings = (dict(zip(people, way, strict=True)) for way in ways)
    fitting = (
        seating
        for seating in seatings
        if all(n not in reach or crew[person] <= reach[n] for person, n in seating.items())
    )
    return {**fixed, **next(fitting, dict(zip(people, free, strict=False)))}
