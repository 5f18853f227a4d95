"""Who stands elsewhere in one balance than in another."""

from collections.abc import Iterable, Iterator, Mapping

from taktline.model.timetable import Seat
from taktline.v1.solution_pb2 import Balance, PersonChange, Rebalancing


def seats_of_people(balance: Balance) -> dict[str, Seat]:
    """Where each person whom the balance names is first listed."""
    listed = reversed(balance.assignments)
    return {person: (each.station, each.worker) for each in listed for person in each.people}


def person_changes(
    people: Iterable[str], old: Mapping[str, Seat], new: Mapping[str, Seat]
) -> Iterator[PersonChange]:
    """The changes of these people, in their order. An old seat may lack its worker's number."""
    for person in dict.fromkeys(people) if old else ():
        (station, worker), now = old.get(person, ("", 0)), new.get(person, ("", 0))
        if station != now[0] or worker not in (0, now[1]):
            change = PersonChange(person=person, from_station=station, from_worker=worker)
            change.to_station, change.to_worker = now
            yield change


def transfers(changes: Rebalancing) -> list[PersonChange]:
    """The changes of the people who go from one station to another."""
    stations = ((each, {each.from_station, each.to_station}) for each in changes.person_changes)
    return [each for each, both in stations if len(both - {""}) == 2]
