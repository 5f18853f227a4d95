"""Leaves out the stations that no balance needs, so that the search never sees them.

The rules know a station only by what it offers and by its place in the order. So any balance can be
moved forward, each of its stations to the earliest that is just like it, and stays as good. It has
no more stations than tasks, which puts all that come too late out of reach.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator

from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Station


def without_spare_stations(line: ValidLine, named: Collection[str]) -> ValidLine:
    """The line without its spare stations. The `named` ones stay, as the request speaks of them."""
    stations, tasks = line.message.stations, len(line.tasks)
    named = {*named, *(name for person in line.message.people for name in person.eligible_stations)}
    if len(stations) <= tasks:
        return line
    turns = _earliest_turns(_kinds(line, named))
    shorter = line.with_cycle(line.message.cycle_time)
    del shorter.message.stations[:]
    shorter.message.stations.extend(stations[k] for k, turn in enumerate(turns) if turn <= tasks)
    return shorter


def _kinds(line: ValidLine, named: Collection[str]) -> Iterator[Hashable]:
    """For each station, something that is equal for those that are alike."""
    eligible = defaultdict(list)
    for task, stations in line.columns.lists("eligible_stations").items():
        for name in stations:
            eligible[name].append(task)
    nameless = Station()
    for station in line.message.stations:
        nameless.CopyFrom(station)
        nameless.id, name = "", station.id
        yield name if name in named else (nameless.SerializeToString(), *eligible.get(name, ()))


def _earliest_turns(kinds: Iterable[Hashable]) -> Iterator[int]:
    """For each station, the fewest in use up to it, in a balance that cannot move forward.

    Such a balance also uses the last station of the same kind, or one between the two.
    """
    last_of_kind: dict[Hashable, int] = {}
    # The stations that have a lower turn than all after them, with the start of the line.
    stations, turns = [-1], [0]
    for station, kind in enumerate(kinds):
        turn = 1 + turns[bisect_left(stations, last_of_kind.get(kind, -1))]
        kept = bisect_left(turns, turn)
        stations[kept:], turns[kept:] = [station], [turn]
        last_of_kind[kind] = station
        yield turn
