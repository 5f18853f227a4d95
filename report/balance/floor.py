"""A balance as one sees it on the floor: stations, their workers, and each worker's tasks."""

from collections import defaultdict
from typing import NamedTuple

from taktline.model.timetable import Seat, exact
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Assignment, Balance


class Slot(NamedTuple):
    """One assignment, in ticks. A task that the line lacks takes no time."""

    task: str
    start: int | None
    duration: int


class Worker(NamedTuple):
    """One worker's tasks, with their total time and score in ticks."""

    station: str
    number: int
    slots: list[Slot]
    """By start; those without one come last."""
    load: int
    strain: int

    @property
    def seat(self) -> Seat:
        """The station and the worker's number there."""
        return self.station, self.number


class FloorStation(NamedTuple):
    """A station with its workers, in order of their numbers."""

    id: str
    anchor: str
    """A name for links that is safe whatever the id."""
    places: int | None
    """None if the line has no such station."""
    tools: list[str]
    workers: list[Worker]


class Floor:
    """Holds any balance, however wrong. Stations that the line lacks come last."""

    def __init__(self, valid: ValidLine, balance: Balance) -> None:
        self._valid = valid
        crews: dict[str, dict[int, list[Assignment]]] = defaultdict(lambda: defaultdict(list))
        for assignment in balance.assignments:
            crews[assignment.station][assignment.worker].append(assignment)

        tools = {station.id: station.tools[:] for station in valid.message.stations}
        self.stations = [
            FloorStation(
                id=name,
                anchor=f"station-{row}",
                places=None if valid.position(name) is None else valid.places(name),
                tools=tools.get(name, []),
                workers=[self._worker(name, *crew) for crew in sorted(crews[name].items())],
            )
            for row, name in enumerate(in_line_order(valid, [*tools, *crews]), 1)
        ]
        self.manned = [station for station in self.stations if station.workers]
        self.anchors = {station.id: station.anchor for station in self.manned}
        self.workers = [worker for station in self.manned for worker in station.workers]
        self.by_task: dict[str, tuple[Worker, Slot]] = {}
        """Of several assignments of one task, the first on the line."""
        for worker in self.workers:
            for slot in worker.slots:
                self.by_task.setdefault(slot.task, (worker, slot))

    def _worker(self, station: str, number: int, assignments: list[Assignment]) -> Worker:
        slots = sorted(map(self._slot, assignments), key=_in_time)
        load = sum(slot.duration for slot in slots)
        strain = sum(self._valid.score.get(slot.task, 0) for slot in slots)
        return Worker(station, number, slots, load, strain)

    def _slot(self, assignment: Assignment) -> Slot:
        start = exact(assignment.start) if assignment.HasField("start") else None
        return Slot(assignment.task, start, self._valid.duration.get(assignment.task, 0))


def in_line_order(valid: ValidLine, stations: list[str]) -> list[str]:
    """The stations once each, in the line's order. Those that it lacks come last."""
    positions = {name: valid.position(name) for name in stations}
    return sorted(positions, key=lambda name: (positions[name] is None, positions[name] or 0))


def _in_time(slot: Slot) -> tuple[bool, int, int]:
    return (True, 0, 0) if slot.start is None else (False, slot.start, slot.duration > 0)
