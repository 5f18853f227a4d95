"""Quick schedules for one station: job after job, each as early as it can start."""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Sequence
from random import Random

from taktline.model.problem.station_work import Schedule, StationWork
from taktline.solver.checking import tuning


def quick_schedule(work: StationWork, crew: list[int]) -> Schedule:
    """The first of a few tries that fits, or else the best of them."""
    random, tails = Random(0), _tails(work)
    pairs = len(work.jobs) * (1 if work.is_manned else len(crew))
    tried = [_most_urgent_first(work, crew, tails)]
    while not work.is_kept_by(tried[-1]):
        if len(crew) == 1 or len(tried) >= min(tuning.MOST_TRIES, tuning.OFFERS_TO_TRY / pairs):
            return min(tried)
        urgency = [tail * random.uniform(0.5, 1.5) for tail in tails]
        tried.append(_most_urgent_first(work, crew, urgency))
    return tried[-1]


def without_needless_waits(work: StationWork, starts: list[int], workers: list[int]) -> Schedule:
    """The same order of jobs and the same workers, with each job that is not pinned moved up."""
    partial = PartialSchedule(work, workers)
    for job in sorted(range(len(starts)), key=starts.__getitem__):
        partial.place(job, workers[work.jobs[job].bundle])
    return partial.schedule()


class PartialSchedule:
    """A schedule in the making."""

    def __init__(self, work: StationWork, crew: list[int]) -> None:
        self._work = work
        self._crew = crew
        self._starts = [0] * len(work.jobs)
        self._workers = [0] * len(work.bundles)
        self._clashes = 0
        self._worker_clock = dict.fromkeys(crew, 0)
        self._zone_clock = Counter[str]()
        self._load = dict.fromkeys(crew, 0)
        self._strain = dict.fromkeys(crew, 0)
        self._kinds: dict[int, dict[int, set[str]]] = {worker: defaultdict(set) for worker in crew}
        for number, bundle in enumerate(work.bundles):
            if bundle.worker:
                self._give(number, bundle.worker)

    def offer(self, job: int) -> tuple[int, int]:
        """When the job could start next, and with which worker."""
        number = self._work.jobs[job].bundle
        if not (worker := self._workers[number]):
            bundle, ready = self._work.bundles[number], self._ready(job)
            worker = min(
                self._crew,
                key=lambda worker: (
                    self._objects(worker, number),
                    self._load[worker] + bundle.load > self._work.cycle,
                    max(ready, self._worker_clock[worker]),
                    -self._worker_clock[worker],
                ),
            )
        return self._start(job, worker), worker

    def place(self, job: int, worker: int) -> None:
        """Gives the job to the worker, as early as it can start."""
        _, duration, zones, bundle, _ = self._work.jobs[job]
        if not self._workers[bundle]:
            self._clashes += self._objects(worker, bundle)
            self._give(bundle, worker)
        start = self._starts[job] = self._start(job, worker)
        if duration:
            self._worker_clock[worker] = start + duration
            for zone in zones:
                self._zone_clock[zone] = start + duration

    def schedule(self) -> Schedule:
        """The result, once every job is placed."""
        length = max(map(self._end, range(len(self._starts))))
        return Schedule(self._clashes, length, self._starts, self._workers)

    def _start(self, job: int, worker: int) -> int:
        busy_until = self._worker_clock[worker] if self._work.jobs[job].duration else 0
        return max(self._ready(job), busy_until)

    def _ready(self, job: int) -> int:
        _, duration, zones, _, pin = self._work.jobs[job]
        held = [self._zone_clock[zone] for zone in zones] if duration else []
        return max(0, pin or 0, *held, *map(self._end, self._work.waits[job]))

    def _end(self, job: int) -> int:
        return self._starts[job] + self._work.jobs[job].duration

    def _objects(self, worker: int, bundle: int) -> bool:
        held, most = self._kinds[worker], self._work.most_kinds
        _, _, _, strain, own = self._work.bundles[bundle]
        return self._strain[worker] + strain > self._work.strain_limit or any(
            len(held[limit].union(kinds)) > most[limit] for limit, kinds in own.items()
        )

    def _give(self, number: int, worker: int) -> None:
        bundle = self._work.bundles[number]
        self._workers[number] = worker
        self._load[worker] += bundle.load
        self._strain[worker] += bundle.strain
        for limit, kinds in bundle.kinds.items():
            self._kinds[worker][limit].update(kinds)


def _most_urgent_first(work: StationWork, crew: list[int], urgency: Sequence[float]) -> Schedule:
    """Pinned jobs go first, in their order. Of the rest, one that can start soonest is next."""
    partial, successors = PartialSchedule(work, crew), successors_of(work)
    waiting = [len(waits) for waits in work.waits]
    rank = [(job.start is None, job.start or 0, -urgency[k]) for k, job in enumerate(work.jobs)]
    ready = sorted((job for job, waits in enumerate(waiting) if not waits), key=rank.__getitem__)
    while ready:
        candidates = ready[: tuning.MOST_CANDIDATES if work.jobs[ready[0]].start is None else 1]
        offers = {job: partial.offer(job) for job in candidates}
        job = min(candidates, key=lambda job: offers[job][0])
        partial.place(job, offers[job][1])
        ready.remove(job)
        for successor in successors[job]:
            waiting[successor] -= 1
            if not waiting[successor]:
                insort(ready, successor, key=rank.__getitem__)
    return partial.schedule()


def _tails(work: StationWork) -> list[int]:
    """For each job, the longest chain of waits that begins with it."""
    tails = [job.duration for job in work.jobs]
    for job, successors in reversed(list(enumerate(successors_of(work)))):
        tails[job] += max((tails[successor] for successor in successors), default=0)
    return tails


def successors_of(work: StationWork) -> list[list[int]]:
    """For each job, those that wait for it."""
    successors: list[list[int]] = [[] for _ in work.jobs]
    for job, waits in enumerate(work.waits):
        for before in waits:
            successors[before].append(job)
    return successors
