"""A balance as the checker reads it: who does each task, where and when."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import compress
from math import nan
from operator import attrgetter
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, all_ticks, ticks
from taktline.v1.solution_pb2 import Assignment, Solution

Seat = tuple[str, int]
"""A station's id and a worker's number there."""
Span = tuple[int, int]
"""A start and an end, in ticks."""
Ints = NDArray[np.int64]

_LATEST = 2 * LARGEST_NUMBER
"""Any time beyond this lies far outside every cycle."""
_NEVER = np.iinfo(np.int64).max


class TimetableRows(NamedTuple):
    """Each task's seat and times in the line's order, so that a rule can skip what is right."""

    station: Ints
    """Each task's station, numbered along the line; -1 for a task without a seat."""
    passage: Ints
    """Each task's station and leg, numbered along the workpiece's way."""
    seat: Ints
    """A number that the tasks of one worker share."""
    is_timed: NDArray[np.bool_]
    """Whether each task has a span. If not, its times mean nothing."""
    start: Ints
    end: Ints
    block_start: Ints
    block_end: Ints


class Timetable:
    """Keeps what makes sense of each assignment, so that one slip does not hide the others.

    A task has a `seat` if it is assigned to a known station, and a `span` if it also has a start.
    Of several assignments of one task, the first counts.
    """

    def __init__(self, line: ValidLine, solution: Solution) -> None:
        self.line = line = line.under(solution.balance.assignments)
        """The line with the times and the legs of this balance."""
        self.solution = solution
        self.assigned: set[str] = set()
        self.surplus: list[Assignment] = []
        """Assignments of an unknown task, or of one that is already assigned."""
        self.misplaced: list[Assignment] = []
        self.position: dict[str, int] = {}
        """The position along the line of each station in use."""
        placed, tasks, stations = self._placed(*self._assigned(solution.balance.assignments[:]))
        self.placed = placed
        """The assignments of the tasks that have a seat."""
        seats = list(zip(stations, [each.worker for each in placed], strict=True))
        self.seat: dict[str, Seat] = dict(zip(tasks, seats, strict=True))
        self.crews: dict[Seat, list[str]] = defaultdict(list)
        """Each worker's tasks."""
        for task, seat in self.seat.items():
            self.crews[seat].append(task)

        self._rows = line.columns.rows_of(tasks)
        self._has_start, self._start = _exact_times(placed, "start")
        self._end = self._start + np.array(line.durations, np.int64)[self._rows]
        spans = zip(self._start.tolist(), self._end.tolist(), strict=True)
        timed = compress(zip(tasks, spans, strict=True), self._has_start.tolist())
        self.span: dict[str, Span] = dict(timed)
        has_end, end = _exact_times(placed, "end")
        is_right = self._has_start & has_end & (end == self._end)
        self.mistimed: list[Assignment] = [placed[each] for each in np.flatnonzero(~is_right)]

    @property
    def workers(self) -> int:
        """The number of workers in all copies, counting assignments that make no sense too."""
        strays = {(each.station, each.worker) for each in self.surplus + self.misplaced}
        return sum(self.copies.get(station, 1) for station, _ in self.crews.keys() | strays)

    @cached_property
    def copies(self) -> dict[str, int]:
        """The stations that are built more than once: as a block needs, and they may be."""
        copies: dict[str, int] = {}
        for task, needed in self.line.copies_needed.items():
            if task in self.seat:
                station = self.seat[task][0]
                if (built := min(needed, self.line.max_copies(station))) > copies.get(station, 1):
                    copies[station] = built
        return copies

    def station_time(self, station: str) -> int:
        """How long a workpiece stays at the station."""
        return self.line.cycle * self.copies.get(station, 1)

    def order_of_work(self, seat: Seat) -> list[str]:
        """A worker's tasks that have times: by start, then by end, then as they are listed."""
        return sorted(self.timed(self.crews[seat]), key=self.span.__getitem__)

    @cached_property
    def block_span(self) -> dict[str, Span]:
        """For each task with a span, that of its whole block."""
        spans = dict(self.span)
        for chain in self.line.chains:
            if timed := self.timed(chain):
                starts, ends = zip(*(self.span[task] for task in timed), strict=True)
                spans.update(dict.fromkeys(timed, (min(starts), max(ends))))
        return spans

    @cached_property
    def rows(self) -> TimetableRows:
        """The seats and spans again, as arrays."""
        heads, timed = self.line.heads, self._rows[self._has_start]
        station, seat = np.full((2, len(heads)), -1)
        rank = {
            name: k for k, name in enumerate(sorted(self.position, key=self.position.__getitem__))
        }
        number = {each: k for k, each in enumerate(self.crews)}
        seat[self._rows] = seats = list(map(number.__getitem__, self.seat.values()))
        station[self._rows] = np.array([rank[name] for name, _ in number], np.int64)[seats]
        start, end = np.zeros((2, len(heads)), np.int64)
        start[self._rows], end[self._rows] = self._start, self._end
        is_timed = np.zeros(len(heads), np.bool_)
        is_timed[timed] = True
        earliest, latest = (np.full(len(heads), limit) for limit in (_NEVER, -_NEVER))
        np.minimum.at(earliest, heads[timed], start[timed])
        np.maximum.at(latest, heads[timed], end[timed])
        passage, back = station.copy(), self.line.columns.rows_of(list(self.line.returning))
        passage[back] = 2 * len(rank) - 1 - station[back]
        times = is_timed, start, end, earliest[heads], latest[heads]
        return TimetableRows(station, passage, seat, *times)

    @cached_property
    def teams(self) -> dict[Seat, list[str]]:
        """Everyone whom a worker's assignments name, for each worker who has a name."""
        named = defaultdict[Seat, dict[str, None]](dict)
        for each in self.placed if self.line.message.people else ():
            for person in each.people:
                named[each.station, each.worker][person] = None
        return {seat: list(people) for seat, people in named.items()}

    def block_name(self, task: str) -> str:
        """The task, or the chain that it is in, as a phrase."""
        return f'the chain with "{task}"' if task in self.line.head else f'task "{task}"'

    def seated(self, tasks: Sequence[str]) -> list[str]:
        """The given tasks that have a seat."""
        return [task for task in tasks if task in self.seat]

    def timed(self, tasks: Sequence[str]) -> list[str]:
        """The given tasks that have a span."""
        return [task for task in tasks if task in self.span]

    def _assigned(self, assignments: list[Assignment]) -> tuple[list[Assignment], list[str]]:
        """The first assignment of each task of the line, and that task."""
        tasks = [each.task for each in assignments]
        self.assigned = self.line.tasks.keys() & tasks
        if len(self.assigned) == len(tasks):
            return assignments, tasks
        first: dict[str, Assignment] = {}
        for task, each in zip(tasks, assignments, strict=True):
            if task in self.assigned and task not in first:
                first[task] = each
            else:
                self.surplus.append(each)
        return list(first.values()), list(first)

    def _placed(
        self, assignments: list[Assignment], tasks: list[str]
    ) -> tuple[list[Assignment], list[str], list[str]]:
        """The assignments at a station of the line, with their tasks and their stations."""
        stations = [each.station for each in assignments]
        named = {name: self.line.position(name) for name in dict.fromkeys(stations)}
        self.position = {name: at for name, at in named.items() if at is not None}
        if len(self.position) == len(named):
            return assignments, tasks, stations
        self.misplaced = [each for each in assignments if each.station not in self.position]
        placed = [each for each in assignments if each.station in self.position]
        return placed, [each.task for each in placed], [each.station for each in placed]


def _exact_times(
    assignments: list[Assignment], field: Literal["start", "end"]
) -> tuple[NDArray[np.bool_], Ints]:
    """Whether each assignment has a time that `exact` takes, and that time."""
    times = np.array(list(map(attrgetter(field), assignments)), np.float64)
    for zero in np.flatnonzero(times == 0).tolist():
        if not assignments[zero].HasField(field):
            times[zero] = nan
    is_exact = abs(times) <= _LATEST
    return is_exact, all_ticks(np.where(is_exact, times, 0))


def exact(time: float) -> int | None:
    """A time in ticks, or None if it is not a number or lies far outside every cycle."""
    return ticks(time) if abs(time) <= _LATEST else None


def crowds(rows: Ints, group: Ints, start: Ints, end: Ints) -> list[list[int]]:
    """The given rows of each group in which any two of them overlap."""
    busy = rows[start[rows] < end[rows]]
    busy = busy[np.lexsort((start[busy], group[busy]))]
    one, following = busy[:-1], busy[1:]
    crowded = group[one[(group[one] == group[following]) & (end[one] > start[following])]]
    found = defaultdict(list)
    for row in rows[np.isin(group[rows], crowded)].tolist():
        found[group[row]].append(row)
    return list(found.values())


def overlaps(tasks: Iterable[str], span: dict[str, Span]) -> Iterator[tuple[str, str]]:
    """Every pair that shares a moment. What takes no time overlaps nothing."""
    running: list[str] = []
    for task in sorted(tasks, key=span.__getitem__):
        start, end = span[task]
        if start != end:
            running = [other for other in running if span[other][1] > start]
            yield from ((other, task) for other in running)
            running.append(task)
