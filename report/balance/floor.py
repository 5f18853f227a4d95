"""A balance as one sees it on the floor: stations, their workers, and each worker's tasks."""

from collections import defaultdict
from math import hypot
from typing import NamedTuple

from taktline.model.timetable import Seat, Timetable, exact
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Assignment, Balance, Solution


class Slot(NamedTuple):
    """One assignment, in ticks. A task that the line lacks takes no time."""

    task: str
    start: int | None
    duration: int
    walk: int = 0
    """The time of the walk and setup that follow the task."""
    to: str = ""
    """The task that the walk and setup lead to."""
    returning: bool = False
    """Whether the walk leads back to the worker's first task, on the next workpiece."""


class Worker(NamedTuple):
    """One worker's tasks, with their total time and score on one workpiece, in ticks."""

    station: str
    number: int
    slots: list[Slot]
    """The worker's tasks in order of start. Tasks without a start come last."""
    load: int
    strain: int
    walking: int
    """The time of all the worker's walks and setups, with the way back."""
    copies: int
    """The number of copies of the station, each of which has such a worker."""
    time: int
    """The time that the worker has for a workpiece, which is a cycle for each copy."""
    place: str
    """The name of the worker's place, or "" if places have no names."""
    people: tuple[str, ...] = ()
    deviation: int = 0
    """The standard deviation of the tasks' total time."""
    margin: int = 0

    @property
    def busy(self) -> int:
        """The time for tasks, walks and setups."""
        return self.load + self.walking

    @property
    def idle(self) -> int:
        """The worker's unused time on a workpiece, which equals that of all copies in a cycle."""
        return max(0, self.time - self.busy)

    @property
    def strain_per_cycle(self) -> int:
        """The worker's strain in one cycle, which the line's ergonomic limit applies to."""
        return self.per_cycle(self.strain)

    @property
    def name(self) -> str:
        """The worker's number, with any `details`."""
        return f"{self.number} ({self.details})" if self.details else str(self.number)

    @property
    def details(self) -> str:
        """The names of the worker's place and people, as far as the line has them."""
        return ", ".join(filter(None, [self.place, *self.people]))

    def per_cycle(self, amount: int) -> int:
        """An amount on one workpiece, spread over the cycles that the worker has for it."""
        return -(-amount // self.copies)

    @property
    def seat(self) -> Seat:
        """The station and the worker's number there."""
        return self.station, self.number


class FloorStation(NamedTuple):
    """A station with its workers, in order of their numbers."""

    id: str
    anchor: str
    """The station's name in links, which is safe whatever its id."""
    places: int | None
    """The number of the station's places, or None if the line has no such station."""
    tools: list[str]
    workers: list[Worker]
    copies: int

    @property
    def vacancy(self) -> str:
        """The word for a station without workers, "closed" or "empty". A manned one has none."""
        if self.workers:
            return ""
        return "closed" if self.places == 0 else "empty"


class Floor:
    """The stations and workers of any balance, however wrong. Unknown stations come last."""

    def __init__(self, valid: ValidLine, balance: Balance) -> None:
        self.line = self._valid = valid = valid.under(balance.assignments)
        """The line with the times and the legs of this balance."""
        self._copies = (
            Timetable(valid, Solution(balance=balance)).copies if valid.most_copies > 1 else {}
        )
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
                copies=self._copies.get(name, 1),
            )
            for row, name in enumerate(in_line_order(valid, [*tools, *crews]), 1)
        ]
        self.manned = [station for station in self.stations if station.workers]
        self.anchors = {station.id: station.anchor for station in self.manned}
        self.workers = [worker for station in self.manned for worker in station.workers]
        self.head_count = sum(worker.copies for worker in self.workers)
        self.has_copies = bool(self._copies)
        self.walking = sum(worker.walking for worker in self.workers)
        self.by_task: dict[str, tuple[Worker, Slot]] = {}
        """Each task's worker and slot. A task assigned several times has its first on the line."""
        for worker in self.workers:
            for slot in worker.slots:
                self.by_task.setdefault(slot.task, (worker, slot))

    def _worker(self, station: str, number: int, assignments: list[Assignment]) -> Worker:
        slots = sorted(map(self._slot, assignments), key=_in_time)
        load = sum(slot.duration for slot in slots)
        strain = sum(self._valid.score.get(slot.task, 0) for slot in slots)
        # Without a number, these are a whole station's tasks and nobody's round.
        if number and self._valid.has_transitions:
            self._add_walks(slots)
        copies, deviations = self._copies.get(station, 1), self._valid.deviation
        known = [slot.task for slot in slots if slot.task in deviations]
        return Worker(
            station,
            number,
            slots,
            load,
            strain,
            walking=sum(slot.walk for slot in slots),
            copies=copies,
            time=copies * self._valid.cycle,
            place=self._valid.place_name(number),
            people=tuple(dict.fromkeys(name for each in assignments for name in each.people)),
            deviation=round(hypot(*map(deviations.__getitem__, known))),
            margin=self._valid.margin(known),
        )

    def _add_walks(self, slots: list[Slot]) -> None:
        known = [at for at, slot in enumerate(slots) if slot.task in self._valid.tasks]
        order = [slots[at].task for at in known]
        walks = self._valid.transitions_after(order)
        for at, walk, to in zip(known, walks, order[1:] + order[:1], strict=True):
            slots[at] = slots[at]._replace(walk=walk, to=to, returning=at == known[-1])

    def _slot(self, assignment: Assignment) -> Slot:
        start = exact(assignment.start) if assignment.HasField("start") else None
        return Slot(assignment.task, start, self._valid.duration.get(assignment.task, 0))


def in_line_order(valid: ValidLine, stations: list[str]) -> list[str]:
    """The stations once each, in the line's order. Stations that the line lacks come last."""
    positions = {name: valid.position(name) for name in stations}
    return sorted(positions, key=lambda name: (positions[name] is None, positions[name] or 0))


def _in_time(slot: Slot) -> tuple[bool, int, int]:
    return (True, 0, 0) if slot.start is None else (False, slot.start, slot.duration)
