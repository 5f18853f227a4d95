"""Reads each station's work out of a balance that may break any rule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise

from taktline.model.graph import components
from taktline.model.problem.station_work import Bundle, StationJob, StationWork
from taktline.model.rules import rules_of
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine


class WorkReader:
    """Looks up once what every station needs."""

    def __init__(self, line: ValidLine, balance: Timetable) -> None:
        self._line = line
        self._balance = balance
        self._predecessors = defaultdict(list)
        for before, after in line.precedences:
            self._predecessors[after].append(before)
        self._position = {task: k for chain in line.chains for k, task in enumerate(chain)}
        self._ties = _memberships(
            [*line.chains, *(g.tasks for g in line.message.rules.same_worker)]
        )
        limits = [limit for rule in rules_of(line) for limit in rule.kind_limits()]
        self._most_kinds = [limit.most for limit in limits]
        self._kinds = defaultdict(list)
        for number, limit in enumerate(limits):
            for task, kind in limit.kind_of.items():
                self._kinds[task].append((number, kind))

    def read(self, station: str, tasks: list[str]) -> StationWork:
        """The work of a station that has these tasks."""
        line, copies = self._line, self._balance.copies.get(station, 1)
        strain_limit = (line.ergonomic_limit or 0) * copies
        bundles = list(self._bundles(tasks, strain_limit))
        jobs = [job for k, bundle in enumerate(bundles) for job in self._jobs(bundle.tasks, k)]
        jobs, waits, deadlock = _ordered(jobs, self._predecessors)
        return StationWork(
            station=station,
            # That a station is closed is fault enough. Its work is still worth drawing.
            places=line.places(station) or len(bundles),
            cycle=line.cycle * copies,
            strain_limit=strain_limit or 1,
            most_kinds=self._most_kinds,
            jobs=jobs,
            waits=waits,
            bundles=bundles,
            deadlock=deadlock,
        )

    def _bundles(self, tasks: list[str], strain_limit: int) -> Iterator[Bundle]:
        seat = self._balance.seat
        manned = defaultdict(list)
        for tied in self._tied(tasks):
            if not (given := next((seat[task][1] for task in tied if seat[task][1]), 0)):
                yield self._bundle(0, tied, strain_limit)
                continue
            for task in tied:
                manned[seat[task][1] or given].append(task)
        yield from (self._bundle(worker, own, strain_limit) for worker, own in manned.items())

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

    def _bundle(self, worker: int, tasks: list[str], strain_limit: int) -> Bundle:
        line = self._line
        kinds: dict[int, list[str]] = defaultdict(list)
        for limit, kind in (pair for task in tasks for pair in self._kinds.get(task, ())):
            if kind not in kinds[limit] and len(kinds[limit]) < self._most_kinds[limit]:
                kinds[limit].append(kind)
        strain = min(sum(line.score[task] for task in tasks), strain_limit)
        return Bundle(worker, tasks, sum(line.duration[task] for task in tasks), strain, kinds)

    def _jobs(self, tasks: list[str], bundle: int) -> Iterator[StationJob]:
        line, span = self._line, self._balance.span
        blocks = defaultdict(list)
        for task in tasks:
            blocks[line.head.get(task, task)].append(task)
        for block in blocks.values():
            block.sort(key=lambda task: self._position.get(task, 0))
            offset = dict(zip(block, offsets(line, block), strict=True))
            start = next((span[task][0] - offset[task] for task in block if task in span), None)
            duration = offset[block[-1]] + line.duration[block[-1]]
            zones = {line.zone[task] for task in block if task in line.zone} - line.shared_zones
            yield StationJob(block, duration, frozenset(zones), bundle, start)


def offsets(line: ValidLine, tasks: list[str]) -> list[int]:
    """How long after the first of these tasks each one starts, when they are done back to back."""
    steps = (line.duration[one] + line.between(one, other) for one, other in pairwise(tasks))
    return list(accumulate(steps, initial=0))


def _memberships(groups: Sequence[Sequence[str]]) -> dict[str, list[int]]:
    """For each name, the numbers of its groups."""
    numbers = defaultdict(list)
    for number, group in enumerate(groups):
        for name in group:
            numbers[name].append(number)
    return numbers


def _ordered(
    jobs: list[StationJob], predecessors: Mapping[str, list[str]]
) -> tuple[list[StationJob], list[list[int]], list[str]]:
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
