"""A planner's objections. Each becomes rules of the line itself, so every command honours it.

A label of the line records each objection, and what it replaced, so that it can be taken back
after the line was saved and opened again.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import count
from typing import Any, NamedTuple

from taktline.formats.files.findings import refusal
from taktline.model.wording import listed, quoted
from taktline.v1.line_pb2 import Line, Station, Task

TASK_COUNT = "task count"
"""Each task uses one of this, and a frozen station has room for no more than its own."""
GROUP_WORDS = {
    "same_worker": "share a worker",
    "same_station": "share a station",
    "different_workers": "have different workers",
    "different_stations": "are at different stations",
}
_STATION_WORDS = {"freeze": "is frozen", "close": "is closed", "insert": "is added"}
_LABEL = re.compile(r"objection ([0-9]{1,9})")
_LISTED = "stations listed by the editor"
"""This label marks a line that had as many stations as it needs, until an objection named one."""


class Objection(NamedTuple):
    """A pin, a freeze, a closed or inserted station, or one of the groups of `GROUP_WORDS`."""

    kind: str
    station: str = ""
    crews: Sequence[Sequence[str]] = ()
    """The tasks. A freeze has a list for each worker, and any other kind has at most one."""
    after: str = ""
    """The station that an inserted one follows, or "" if it is the first."""

    @property
    def tasks(self) -> list[str]:
        """All of its tasks."""
        return [task for crew in self.crews for task in crew]

    @property
    def pinned(self) -> list[str]:
        """The tasks that it ties to its station."""
        return self.tasks if self.station else []

    def groups(self) -> Iterator[tuple[str, list[str]]]:
        """The groups that it adds to the line, each with its field of `Rules`."""
        groups = [(self.kind, self.tasks)] if self.kind in GROUP_WORDS else []
        if self.kind == "freeze":
            groups = [("same_worker", list(crew)) for crew in self.crews]
            groups.append(("different_workers", [crew[0] for crew in self.crews]))
        return (group for group in groups if len(group[1]) > 1)

    def renamed(self, names: Mapping[str, str]) -> "Objection | None":
        """It with each task under its new name, of which "" removes it. None if nothing is left."""
        crews = [list(filter(None, (names.get(t, t) for t in crew))) for crew in self.crews]
        left = self._replace(crews=list(filter(None, crews)))
        fewest = 2 if self.kind in GROUP_WORDS else self.kind == "pin"
        return left if len(left.tasks) >= fewest else None

    def __str__(self) -> str:
        if self.kind in GROUP_WORDS:
            return f"{listed('task', self.tasks)} {GROUP_WORDS[self.kind]}"
        if self.kind == "pin":
            verb = "are" if self.tasks[1:] else "is"
            return f'{listed("task", self.tasks)} {verb} pinned to station "{self.station}"'
        return f'station "{self.station}" {_STATION_WORDS[self.kind]}'


def objections_of(line: Line) -> list[Objection]:
    """The objections that the line's labels record, oldest first."""
    return [objection for _, objection, _ in _records(line)]


def stripped(line: Line) -> tuple[Line, list[Objection]]:
    """A copy of the line without its objections, and those of them that its rules still held."""
    line, held = deepcopy(line), []
    records = list(_records(line))
    tasks = {task.id: task for task in line.tasks} if records else {}
    for label, objection, replaced in reversed(records):
        del line.labels[label]
        if _take_back(objection, replaced, line, tasks):
            held.append(objection)
    if any(objection.kind == "freeze" for _, objection, _ in records):
        for task in line.tasks:
            task.uses.pop(TASK_COUNT, None)
    are_numbered = all(
        each.id.isdecimal() and len(each.ListFields()) == 1 for each in line.stations
    )
    if line.labels.pop(_LISTED, None) is not None and are_numbered:
        del line.stations[:]
    return line, held[::-1]


def impose(objections: Sequence[Objection], line: Line, stations: Iterable[str]) -> None:
    """Adds the objections to a stripped line. It gets these stations if it needs a list of them."""
    if not line.stations and any(each.station for each in objections):
        named = {name for each in objections for name in (each.station, each.after)} | {*stations}
        numbers = sorted(int(name) for name in named if name.isdecimal())
        line.stations.extend(Station(id=str(number)) for number in numbers)
        line.labels[_LISTED] = "yes"
    tasks = {task.id: task for task in line.tasks} if objections else {}
    labels = (label for n in count(1) if (label := f"objection {n}") not in line.labels)
    for label, objection in zip(labels, objections, strict=False):
        record = {name: value for name, value in objection._asdict().items() if value}
        record["replaced"] = _impose(objection, line, tasks)
        line.labels[label] = json.dumps(record, ensure_ascii=False)
    if any(objection.kind == "freeze" for objection in objections):
        for task in line.tasks:
            task.uses[TASK_COUNT] = 1


def added(objections: Sequence[Objection], new: Objection) -> list[Objection]:
    """The list with one more. A task has only its latest pin, and a station one freeze."""
    unpinned = dict.fromkeys(new.pinned if new.kind == "pin" else (), "")
    older = (each.renamed(unpinned) if each.kind == "pin" else each for each in objections)
    repeats = (new.kind, new.station) if new.kind in _STATION_WORDS else None
    return [*(each for each in older if each and each != new and each[:2] != repeats), new]


def taken_back(objections: Sequence[Objection], old: Objection) -> list[Objection]:
    """The list with one fewer. With an inserted station go all objections about it."""
    if old.kind != "insert":
        return [each for each in objections if each != old]
    left = (each for each in objections if each.station != old.station)
    return [each._replace(after=old.after) if each.after == old.station else each for each in left]


def has_spare_stations(line: Line) -> bool:
    """Whether the empty stations at the line's end are only there in case they are needed."""
    return _LISTED in line.labels


def insertion(line: Line, after: str, taken: Iterable[str] = ()) -> Objection:
    """A new station after that one, with a name such as S3a."""
    names = {*taken, *(station.id for station in line.stations)}
    stem = re.sub(r"(?<=[0-9])[a-z]+$", "", after) or "0"
    letters = (chr(ord("a") + n % 26) * (1 + n // 26) for n in count())
    name = next(stem + letter for letter in letters if stem + letter not in names)
    return Objection("insert", name, after=after)


def _records(line: Line) -> Iterator[tuple[str, Objection, Any]]:
    """A label that somebody else wrote, or has spoilt, is no record."""
    labels = filter(None, map(_LABEL.fullmatch, line.labels))
    for label in sorted(labels, key=lambda match: int(match[1])):
        with suppress(ValueError, TypeError, KeyError):
            data = dict(json.loads(line.labels[label[0]]))
            crews = [list(map(str, crew)) for crew in data.get("crews", ()) if crew]
            station, after = (str(data.get(name, "")) for name in ("station", "after"))
            replaced = {key: list(values) for key, values in dict(data["replaced"]).items()}
            if data["kind"] in {"pin", *GROUP_WORDS, *_STATION_WORDS}:
                yield label[0], Objection(data["kind"], station, crews, after), replaced


def _impose(objection: Objection, line: Line, tasks: Mapping[str, Task]) -> dict[str, list[Any]]:
    """Returns what it replaces: the eligible stations by task, or the places of a station."""
    replaced: dict[str, list[Any]] = {}
    rows = {station.id: row for row, station in enumerate(line.stations)}
    for name in objection.pinned:
        eligible = tasks[name].eligible_stations
        if eligible and objection.station not in eligible:
            message = f'task "{name}" may only be at station {quoted(eligible[:], "or")}.'
            raise refusal(f"{message} Move it there, or take back what holds it.")
        if eligible:
            replaced[name] = eligible[:]
        eligible[:] = [objection.station]
    for field, members in objection.groups():
        getattr(line.rules, field).add(tasks=members)
    if objection.kind == "insert":
        row = rows.get(objection.after, -1) + 1
        places = line.stations[max(0, row - 1)].max_workers or None
        line.stations.insert(row, Station(id=objection.station, max_workers=places))
    elif objection.kind == "freeze":
        line.stations[rows[objection.station]].limits[TASK_COUNT] = len(objection.tasks)
    elif objection.kind == "close":
        if (station := line.stations[rows[objection.station]]).HasField("max_workers"):
            replaced[station.id] = [station.max_workers]
        station.max_workers = 0
    return replaced


def _take_back(
    objection: Objection, replaced: Mapping[str, list[Any]], line: Line, tasks: Mapping[str, Task]
) -> bool:
    """Returns whether the line held all of it. Its file may have been changed by hand."""
    held = []
    for name in objection.pinned:
        held.append(name in tasks and tasks[name].eligible_stations == [objection.station])
        if held[-1]:
            tasks[name].eligible_stations[:] = map(str, replaced.get(name, ()))
    for field, members in objection.groups():
        groups = getattr(line.rules, field)
        rows = [row for row, group in enumerate(groups) if group.tasks == members]
        held.append(bool(rows))
        if rows:
            del groups[rows[-1]]
    if objection.kind not in _STATION_WORDS:
        return all(held)
    station = next((each for each in line.stations if each.id == objection.station), None)
    if station is None:
        return False
    if objection.kind == "freeze":
        return station.limits.pop(TASK_COUNT, None) is not None and all(held)
    if objection.kind == "close":
        if is_closed := station.HasField("max_workers") and not station.max_workers:
            station.ClearField("max_workers")
            for places in replaced.get(station.id, ()):
                station.max_workers = places if isinstance(places, int) else 1
        return is_closed
    # A station that has been given tools or limits since is now one of the line's own.
    is_bare = {field.name for field, _ in station.ListFields()} <= {"id", "max_workers"}
    is_bare = is_bare and not any(station.id in task.eligible_stations for task in line.tasks)
    if is_bare:
        line.stations.remove(station)
    return is_bare
