"""A balance as the checker reads it: who does each task, where and when."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, ticks
from taktline.v1.solution_pb2 import Assignment, Solution

Seat = tuple[str, int]
"""A station's id and a worker's number there."""
Span = tuple[int, int]
"""A start and an end, in ticks."""


class Timetable:
    """Keeps what makes sense of each assignment, so that one slip does not hide the others.

    A task has a `seat` if it is assigned to a known station, and a `span` if it also has a start.
    Of several assignments of one task, the first counts.
    """

    def __init__(self, line: ValidLine, solution: Solution) -> None:
        self._line = line
        self.solution = solution
        self.seat: dict[str, Seat] = {}
        self.span: dict[str, Span] = {}
        self.position: dict[str, int] = {}
        """For each station in use."""
        self.crews: dict[Seat, list[str]] = defaultdict(list)
        """Each worker's tasks."""
        self.assigned: set[str] = set()
        self.surplus: list[Assignment] = []
        """Assignments of an unknown task, or of one that is already assigned."""
        self.misplaced: list[Assignment] = []
        self.mistimed: list[Assignment] = []
        for assignment in solution.balance.assignments:
            self._read(assignment)

    @property
    def workers(self) -> int:
        """How many there are in all copies, with those of assignments that make no sense."""
        strays = {(each.station, each.worker) for each in self.surplus + self.misplaced}
        return sum(self.copies.get(station, 1) for station, _ in self.crews.keys() | strays)

    @cached_property
    def copies(self) -> dict[str, int]:
        """The stations that are built more than once: as a block needs, and they may be."""
        copies: dict[str, int] = {}
        for task, needed in self._line.copies_needed.items():
            if task in self.seat:
                station = self.seat[task][0]
                if (built := min(needed, self._line.max_copies(station))) > copies.get(station, 1):
                    copies[station] = built
        return copies

    def station_time(self, station: str) -> int:
        """How long a workpiece stays at the station."""
        return self._line.cycle * self.copies.get(station, 1)

    def order_of_work(self, seat: Seat) -> list[str]:
        """A worker's tasks that have times: by start, then by end, then as they are listed."""
        return sorted(self.timed(self.crews[seat]), key=self.span.__getitem__)

    @cached_property
    def block_span(self) -> dict[str, Span]:
        """For each task with a span, that of its whole block."""
        spans = dict(self.span)
        for chain in self._line.chains:
            if timed := self.timed(chain):
                starts, ends = zip(*(self.span[task] for task in timed), strict=True)
                spans.update(dict.fromkeys(timed, (min(starts), max(ends))))
        return spans

    def block_name(self, task: str) -> str:
        """The task, or the chain that it is in, as a phrase."""
        return f'the chain with "{task}"' if task in self._line.head else f'task "{task}"'

    def seated(self, tasks: Sequence[str]) -> list[str]:
        """Those of the tasks that have a seat."""
        return [task for task in tasks if task in self.seat]

    def timed(self, tasks: Sequence[str]) -> list[str]:
        """Those of the tasks that have a span."""
        return [task for task in tasks if task in self.span]

    def _read(self, assignment: Assignment) -> None:
        task, station = assignment.task, assignment.station
        duration = self._line.duration.get(task)
        if duration is None or task in self.assigned:
            self.surplus.append(assignment)
            return
        self.assigned.add(task)

        if station not in self.position:
            if (position := self._line.position(station)) is None:
                self.misplaced.append(assignment)
                return
            self.position[station] = position
        seat = self.seat[task] = station, assignment.worker
        self.crews[seat].append(task)

        start = exact(assignment.start) if assignment.HasField("start") else None
        end = exact(assignment.end) if assignment.HasField("end") else None
        if start is not None:
            self.span[task] = start, start + duration
        if start is None or end != start + duration:
            self.mistimed.append(assignment)


def exact(time: float) -> int | None:
    """A time in ticks, or None if it is not a number or lies far outside every cycle."""
    return ticks(time) if abs(time) <= 2 * LARGEST_NUMBER else None


def overlaps(tasks: Iterable[str], span: dict[str, Span]) -> Iterator[tuple[str, str]]:
    """Every pair that shares a moment. What takes no time overlaps nothing."""
    running: list[str] = []
    free_from = None
    for task in sorted(tasks, key=span.__getitem__):
        start, end = span[task]
        if start == end:
            continue
        if free_from is None or free_from <= start:
            running, free_from = [task], end
            continue
        running = [other for other in running if span[other][1] > start]
        yield from ((other, task) for other in running)
        running.append(task)
        free_from = max(free_from, end)
