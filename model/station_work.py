"""What a balance puts at one station, as a thing to schedule.

It is read in the checker's terms and not compiled, since the balance may break any rule.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from taktline.model.graph import components
from taktline.model.requirements import Requirements
from taktline.model.timetable import Timetable


class Job(NamedTuple):
    """A block, or as much of it as one worker of this station has. Times are in ticks."""

    tasks: list[str]
    duration: int
    zones: frozenset[str]
    """Those that it holds."""
    bundle: int
    start: int | None
    """As given."""


class Bundle(NamedTuple):
    """Tasks that go to one worker: all that were given to them, or some that rules tie together."""

    worker: int
    """0 if that is still open."""
    tasks: list[str]
    load: int
    strain: int
    """At most the limit, for it is the checker that speaks of a bundle's own faults."""
    sides: dict[int, str]


class Schedule(NamedTuple):
    clashes: int
    """How many open bundles went to a worker who may not have them."""
    length: int
    starts: list[int]
    """For each job."""
    workers: list[int]
    """For each bundle."""


class StationWork(NamedTuple):
    station: str
    places: int
    cycle: int
    strain_limit: int
    jobs: list[Job]
    """Each after those that it waits for."""
    waits: list[list[int]]
    bundles: list[Bundle]
    deadlock: list[str]
    """Tasks that take time and wait for each other, if any do. `waits` leaves that out."""

    @property
    def is_pinned(self) -> bool:
        return any(job.start is not None for job in self.jobs)

    @property
    def is_manned(self) -> bool:
        return all(bundle.worker for bundle in self.bundles)

    def unpinned(self) -> "StationWork":
        return self._replace(jobs=[job._replace(start=None) for job in self.jobs])

    def crews(self) -> list[list[int]]:
        """The workers' numbers, from the fewest that may be enough to all that can be of use."""
        given = [bundle.worker for bundle in self.bundles if bundle.worker]
        numbers = range(1, min(self.places, len(self.bundles)) + 1)
        workers = given + [number for number in numbers if number not in given]
        most = min(len(workers), len(self.bundles))
        least = max(
            1,
            len(given),
            -(-sum(bundle.load for bundle in self.bundles) // self.cycle),
            -(-sum(bundle.strain for bundle in self.bundles) // self.strain_limit),
        )
        return [workers[:size] for size in range(min(least, most), most + 1)]

    def is_kept_by(self, schedule: Schedule) -> bool:
        pins = zip(self.jobs, schedule.starts, strict=True)
        return (
            not schedule.clashes
            and schedule.length <= self.cycle
            and all(job.start in (None, start) for job, start in pins)
        )


class WorkReader:
    """Looks up once what every station needs."""

    def __init__(self, line: Requirements, balance: Timetable) -> None:
        self._line = line
        self._balance = balance
        self._predecessors = defaultdict(list)
        for before, after in line.precedences:
            self._predecessors[after].append(before)
        self._position = {task: k for chain in line.chains for k, task in enumerate(chain)}
        self._ties = _memberships([*line.chains, *(g.tasks for g in line.rules.same_worker)])
        apart = [group.tasks for group in line.rules.different_workers]
        self._task_sides = _memberships(apart)
        zones = [group.zones for group in line.rules.incompatible_zones]
        self._zone_sides = _memberships(zones, first=len(apart))

    def read(self, station: str, tasks: list[str]) -> StationWork:
        line = self._line
        bundles = list(self._bundles(tasks))
        jobs = [job for k, bundle in enumerate(bundles) for job in self._jobs(bundle.tasks, k)]
        jobs, waits, deadlock = _ordered(jobs, self._predecessors)
        return StationWork(
            station=station,
            # That a station is closed is fault enough. Its work is still worth drawing.
            places=line.places(station) or len(bundles),
            cycle=line.cycle,
            strain_limit=line.ergonomic_limit or 1,
            jobs=jobs,
            waits=waits,
            bundles=bundles,
            deadlock=deadlock,
        )

    def _bundles(self, tasks: list[str]) -> Iterator[Bundle]:
        seat = self._balance.seat
        manned = defaultdict(list)
        for tied in self._tied(tasks):
            if not (given := next((seat[task][1] for task in tied if seat[task][1]), 0)):
                yield self._bundle(0, tied)
                continue
            for task in tied:
                manned[seat[task][1] or given].append(task)
        yield from (self._bundle(worker, own) for worker, own in manned.items())

    def _tied(self, tasks: list[str]) -> list[list[str]]:
        groups = defaultdict(list)
        for number, task in enumerate(tasks):
            for group in self._ties.get(task, ()):
                groups[group].append(number)
        arcs: list[list[int]] = [[] for _ in tasks]
        for numbers in groups.values():
            for one, other in pairwise([*numbers, numbers[0]]):
                arcs[one].append(other)
        return [[tasks[number] for number in tied] for tied in components(arcs)]

    def _bundle(self, worker: int, tasks: list[str]) -> Bundle:
        line = self._line
        zones = [line.zone[task] for task in tasks if task in line.zone]
        sides = {group: task for task in tasks for group in self._task_sides.get(task, ())}
        sides |= {group: zone for zone in zones for group in self._zone_sides.get(zone, ())}
        strain = min(sum(line.score[task] for task in tasks), line.ergonomic_limit or 0)
        return Bundle(worker, tasks, sum(line.duration[task] for task in tasks), strain, sides)

    def _jobs(self, tasks: list[str], bundle: int) -> Iterator[Job]:
        line, span = self._line, self._balance.span
        blocks = defaultdict(list)
        for task in tasks:
            blocks[line.head.get(task, task)].append(task)
        for block in blocks.values():
            block.sort(key=lambda task: self._position.get(task, 0))
            start, duration = None, 0
            for task in block:
                if start is None and task in span:
                    start = span[task][0] - duration
                duration += line.duration[task]
            zones = {line.zone[task] for task in block if task in line.zone} - line.shared_zones
            yield Job(block, duration, frozenset(zones), bundle, start)


def _memberships(groups: Sequence[Sequence[str]], first: int = 0) -> dict[str, list[int]]:
    """For each name, the numbers of its groups."""
    numbers = defaultdict(list)
    for number, group in enumerate(groups, first):
        for name in group:
            numbers[name].append(number)
    return numbers


def _ordered(
    jobs: list[Job], predecessors: Mapping[str, list[str]]
) -> tuple[list[Job], list[list[int]], list[str]]:
    """The jobs in order, their waits, and the tasks in a deadlock.

    Jobs of length 0 may wait for each other. They start together if each has the waits of all.
    """
    job_of = {task: number for number, job in enumerate(jobs) for task in job.tasks}
    before = [
        [job_of[other] for task in job.tasks for other in predecessors[task] if other in job_of]
        for job in jobs
    ]
    loops = components(before)[::-1]
    order = [job for loop in loops for job in loop]
    rank = {job: number for number, job in enumerate(order)}
    loop_of = {job: loop for loop in loops for job in loop}
    waits, deadlock = [], []
    for loop in loops:
        outside = {mate for job in loop for other in before[job] for mate in loop_of[other]}
        waits += [sorted(rank[job] for job in outside.difference(loop))] * len(loop)
        if len(loop) > 1 and any(jobs[job].duration for job in loop):
            deadlock = [task for job in loop for task in jobs[job].tasks]
    return [jobs[job] for job in order], waits, deadlock
