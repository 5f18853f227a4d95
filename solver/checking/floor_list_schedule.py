"""Quick schedules for one station under the rules of the floor, and the timing of any order."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from taktline.model.floor_work import FloorSchedule, FloorWork, Lag
from taktline.solver.checking import tuning
from taktline.solver.checking.list_schedule import PartialSchedule, successors_of


def quick_schedules(floor: FloorWork, listing: list[int]) -> Iterator[FloorSchedule]:
    """A few tries, which may overrun. `listing` has each job's row in the balance.

    The first keeps to that order, in which people usually write the work down.
    """
    yield _job_by_job(floor, listing, as_listed=True, frugal=True)
    yield _job_by_job(floor, listing, as_listed=False, frugal=True)
    if not floor.work.is_manned:
        yield _job_by_job(floor, listing, as_listed=False, frugal=False)


def timed(floor: FloorWork, schedule: FloorSchedule) -> FloorSchedule | None:
    """The same workers and orders with the earliest valid starts, or None if there are none."""
    if schedule.clashes:
        return None
    jobs, lags = floor.work.jobs, list(_lags(floor, schedule))
    starts = [max(0, job.start or 0) for job in jobs]
    latest = [floor.work.cycle - job.duration for job in jobs]
    lags.sort(key=lambda lag: schedule.starts[lag[0]])
    for _ in range(len(jobs) + 1):
        before = starts.copy()
        for one, other, lag in lags:
            starts[other] = max(starts[other], starts[one] + lag)
        for job, start, most in zip(jobs, starts, latest, strict=True):
            if start > most or job.start not in (None, start):
                return None
        if starts == before:
            return schedule._replace(starts=starts)
    return None


def _lags(floor: FloorWork, schedule: FloorSchedule) -> Iterator[Lag]:
    work, ways = floor.work, floor.ways
    length = [job.duration for job in work.jobs]
    yield from floor.joints
    yield from ((one, job, length[one]) for job, waits in enumerate(work.waits) for one in waits)
    for jobs in floor.rounds(schedule).values():
        if not ways:
            yield from ((a, b, length[a]) for a, b in pairwise(job for job in jobs if length[job]))
            continue
        yield from ((a, b, length[a] + ways.forward[a][b]) for a, b in pairwise(jobs))
        last, first = jobs[-1], jobs[0]
        yield last, first, length[last] + ways.returning[last][first] - work.cycle
    for jobs in floor.zone_holders().values():
        jobs.sort(key=schedule.starts.__getitem__)
        for pair in combinations(jobs, 2) if floor.partners else pairwise(jobs):
            if pair not in floor.partners:
                yield *pair, length[pair[0]]


class _PartialRounds(PartialSchedule):
    """It knows the ways between jobs and the places, but not the ways back.

    A `frugal` one takes on a worker only when the others are full.
    """

    def __init__(self, floor: FloorWork, frugal: bool) -> None:
        super().__init__(floor.work, floor.crew)
        self._floor = floor
        self._frugal = frugal
        self._order: list[int] = []
        self._last: dict[int, int] = {}

    def offer(self, job: int) -> tuple[int, int]:
        work = self._work
        _, duration, _, bundle, _ = work.jobs[job]
        if worker := self._workers[bundle]:
            return self._start(job, worker), worker

        def drawbacks(worker: int) -> tuple[bool, bool, bool, int]:
            start, is_new = self._start(job, worker), worker not in self._workers
            clashes = self._objects(worker, bundle)
            return clashes, start + duration > work.cycle, is_new and self._frugal, start

        worker = min(self._floor.reach[bundle] if self._floor.reach else self._crew, key=drawbacks)
        return self._start(job, worker), worker

    def place(self, job: int, worker: int) -> None:
        super().place(job, worker)
        self._order.append(job)
        self._last[worker] = job

    def result(self) -> FloorSchedule:
        return FloorSchedule(self._clashes, self._starts, self._workers, self._order)

    def _start(self, job: int, worker: int) -> int:
        start = super()._start(job, worker)
        if self._floor.ways and (last := self._last.get(worker)) is not None:
            start = max(start, self._end(last) + self._floor.ways.forward[last][job])
        for one, other, lag in self._floor.joints:
            if other == job and one in self._order:
                start = max(start, self._starts[one] + lag)
        return start

    def _objects(self, worker: int, bundle: int) -> bool:
        crew = {*self._workers, worker} - {0}
        return len(crew) > self._floor.most_workers or super()._objects(worker, bundle)


def _job_by_job(
    floor: FloorWork, listing: list[int], *, as_listed: bool, frugal: bool
) -> FloorSchedule:
    """Of the jobs that wait for nothing, one that can start soonest is next. Pinned ones lead."""
    work, partial = floor.work, _PartialRounds(floor, frugal)
    successors, waiting = successors_of(work), [len(waits) for waits in work.waits]
    rank = [
        (True, 0, 0, row) if job.start is None else (False, job.start, job.duration, row)
        for job, row in zip(work.jobs, listing, strict=True)
    ]
    left = sorted(range(len(rank)), key=rank.__getitem__)
    while left:
        ready = [job for job in left if not waiting[job]]
        if work.jobs[ready[0]].start is not None:
            del ready[1:]
        elif as_listed:
            next_of = {work.bundles[work.jobs[job].bundle].worker: job for job in reversed(left)}
            ready = [job for job in ready if job in next_of.values()] or ready[:1]
        offers = {job: partial.offer(job) for job in ready[: tuning.MOST_CANDIDATES]}
        job = min(offers, key=lambda job: offers[job][0])
        partial.place(job, offers[job][1])
        left.remove(job)
        for successor in successors[job]:
            waiting[successor] -= 1
    return partial.result()
