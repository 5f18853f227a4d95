"""Quick schedules for one station: block after block, each as early as it can start."""

from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import sqrt
from random import Random

from taktline.model.station_work import Bundle, StationWork
from taktline.model.timing import Schedule
from taktline.solver.checking import tuning


def as_listed(work: StationWork) -> Schedule:
    """A schedule that keeps each worker's listed order, as far as precedence allows.

    People usually write the work down in that order. The schedule may break rules.
    """
    return _ListScheduler(work, is_listed=True).run([block.row for block in work.blocks])


def most_urgent_first(work: StationWork) -> Iterator[Schedule]:
    """A few tries that prefer the blocks with long chains of successors. They may break rules."""
    tails, random = list(work.timing.durations), Random(0)
    for block, waits in reversed(list(enumerate(work.timing.waits))):
        for before in waits:
            tails[before] = max(tails[before], work.timing.durations[before] + tails[block])
    yield _ListScheduler(work).run([-tail for tail in tails])
    pairs = len(tails) * (1 if work.is_manned else len(work.workers))
    for _ in range(1, min(tuning.MOST_TRIES, tuning.OFFERS_TO_TRY // pairs)):
        yield _ListScheduler(work).run([-tail * random.uniform(0.5, 1.5) for tail in tails])


class _ListScheduler:
    """Builds one schedule. It knows the ways between blocks, but not the ways back."""

    def __init__(self, work: StationWork, is_listed: bool = False) -> None:
        self._work, self._crew, self._is_listed = work, work.workers, is_listed
        self._schedule = Schedule(work.timing)
        self._worker_of = [bundle.worker for bundle in work.bundles]
        self._load, self._strain, self._kinds = Counter[int](), Counter[int](), Counter[int]()
        self._square = defaultdict[int, float](float)
        for bundle in work.bundles:
            if bundle.worker:
                self._give(bundle, bundle.worker)

    def run(self, ranks: Sequence[float]) -> Schedule:
        """Pinned blocks lead. Of the others that wait for nothing, the soonest to start is next."""
        work, pins = self._work, self._work.pins
        rank = [
            (False, pins[block], duration, ranks[block])
            if block in pins
            else (True, 0, 0, ranks[block])
            for block, duration in enumerate(work.timing.durations)
        ].__getitem__
        waiting = [len(waits) for waits in work.timing.waits]
        successors: list[list[int]] = [[] for _ in waiting]
        for block, waits in enumerate(work.timing.waits):
            for before in waits:
                successors[before].append(block)
        ready = sorted((block for block, waits in enumerate(waiting) if not waits), key=rank)
        left: dict[int, list[int]] = {}
        for block in sorted(range(len(waiting)), key=rank, reverse=True):
            left.setdefault(self._bundle(block).worker, []).append(block)
        while ready:
            candidates = ready
            if ready[0] in pins:
                candidates = ready[:1]
            elif self._is_listed:
                heads = [own[-1] for own in left.values() if own and not waiting[own[-1]]]
                candidates = sorted(heads, key=rank) or ready[:1]
            candidates = self._with_partners(candidates)[: tuning.MOST_CANDIDATES]
            offers = {block: self._offer(block) for block in candidates}
            block = min(offers, key=lambda block: offers[block][0])
            self._place(block, offers[block][1])
            ready.remove(block)
            own = left[self._bundle(block).worker]
            while own and own[-1] in self._schedule.starts:
                own.pop()
            for successor in successors[block]:
                waiting[successor] -= 1
                if not waiting[successor]:
                    insort(ready, successor, key=rank)
        return self._schedule

    def _with_partners(self, blocks: list[int]) -> list[int]:
        """Narrows the blocks so that those which must start together come one after another."""
        joints, started = self._work.timing.joints, self._schedule.starts
        if not joints:
            return blocks
        due = [each for each in blocks if any(other in started for other in joints.get(each, ()))]
        whole = [each for each in blocks if all(other in blocks for other in joints.get(each, ()))]
        return due or whole or blocks

    def _offer(self, block: int) -> tuple[int, int]:
        """When a block could start next, and with which worker."""
        work, schedule, bundle = self._work, self._schedule, self._bundle(block)
        ready = max(schedule.ready(block), work.pins.get(block, 0))
        if worker := self._worker_of[work.blocks[block].bundle]:
            return max(ready, schedule.arrival(block, worker)), worker
        offers, partners = [], work.timing.joints.get(block, ())
        for worker in bundle.reach or self._crew:
            arrival, is_new = schedule.arrival(block, worker), worker not in self._load
            start = max(ready, arrival)
            clashes = (is_new and len(self._load) >= work.places) or work.is_too_much(
                self._strain[worker] + bundle.strain, self._kinds[worker] | bundle.kinds
            )
            clashes |= worker in map(schedule.workers.get, partners)
            margin = sqrt(self._square[worker] + bundle.square) if bundle.square else 0
            overruns = max(start, self._load[worker] + margin) + bundle.load > work.time
            # A listed order comes worker by worker, so another is taken on only when needed.
            offers.append((clashes, overruns, is_new and self._is_listed, start, -arrival, worker))
        *_, start, _, worker = min(offers)
        return start, worker

    def _place(self, block: int, worker: int) -> None:
        if not self._worker_of[number := self._work.blocks[block].bundle]:
            self._worker_of[number] = worker
            self._give(self._bundle(block), worker)
        self._schedule.add(block, worker, self._work.pins.get(block, 0))

    def _give(self, bundle: Bundle, worker: int) -> None:
        self._load[worker] += bundle.load
        self._strain[worker] += bundle.strain
        self._kinds[worker] |= bundle.kinds
        self._square[worker] += float(bundle.square)

    def _bundle(self, block: int) -> Bundle:
        return self._work.bundles[self._work.blocks[block].bundle]
