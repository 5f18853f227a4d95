"""A balance as the checker reads it: who does each task, where and when."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from taktline.model.number_faults import LARGEST_NUMBER
from taktline.model.requirements import Requirements
from taktline.model.weights import ticks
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

    def __init__(self, line: Requirements, solution: Solution) -> None:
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
        strays = {(each.station, each.worker) for each in self.surplus + self.misplaced}
        return len(self.crews.keys() | strays)

    @cached_property
    def block_span(self) -> dict[str, Span]:
        """For each task with a span, that of its whole block."""
        spans = dict(self.span)
        for chain in self._line.chains:
            if timed := self.timed(chain):
                starts, ends = zip(*(self.span[task] for task in timed), strict=True)
                spans.update(dict.fromkeys(timed, (min(starts), max(ends))))
        return spans

    def seated(self, tasks: Sequence[str]) -> list[str]:
        return [task for task in tasks if task in self.seat]

    def timed(self, tasks: Sequence[str]) -> list[str]:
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
