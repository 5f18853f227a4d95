"""Anneals the rounds of one station until they are valid, by exchanging runs of blocks."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations, compress, count, cycle, islice, product
from math import ceil, log

import numpy as np

from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import Rng, below, new_rng, uniform
from taktline.heuristics.station import tuning
from taktline.heuristics.station.costs import StationRounds, overrun, round_costs
from taktline.model.budget import Budget
from taktline.model.problem.lists import Ints, Lists
from taktline.model.station_work import StationWork
from taktline.model.timing import Schedule

_KIND_BITS = 2**62 - 1
"""The kinds that the search heeds. Any others are only checked in its result."""


class StationAnnealing:
    """Lays out one station's work once, for searches with any number of places."""

    def __init__(self, work: StationWork) -> None:
        timing, blocks, self._rng = work.timing, range(len(work.blocks)), new_rng(0)
        self._factors = cycle(tuning.TEMPERATURE_FACTORS)
        ways = np.zeros((2, len(blocks), len(blocks)), np.int64)
        if way := timing.way:
            ways.flat[:] = [
                way(a, b, back) for back, a, b in product((False, True), blocks, blocks)
            ]
        number = {zone: k for k, zone in enumerate({z: 0 for own in timing.zones for z in own})}
        held = (timing.zones[k] if timing.durations[k] else () for k in blocks)
        partners = [
            [b for b in timing.joints.get(a, ()) if (a, b) in timing.partners] for a in blocks
        ]
        leader = {block.bundle: k for k, block in enumerate(work.blocks)}
        bundles = [work.bundles[block.bundle] for block in work.blocks]
        limits = [(bits & _KIND_BITS, most) for bits, most in work.kind_limits]
        self._work = (
            work.time,
            _ints(timing.durations),
            ways,
            Lists.of([list(own) for own in timing.waits]),
            Lists.of([[number[zone] for zone in own] for own in held]),
            Lists.of(partners),
            _ints(timing.joints[a][b] for a in blocks for b in partners[a]),
            _ints(leader[block.bundle] for block in work.blocks),
            _ints(bundles[k].strain * (k == leader[work.blocks[k].bundle]) for k in blocks),
            work.strain_limit,
            _ints(bundle.kinds & _KIND_BITS for bundle in bundles),
            np.array(limits, np.int64).reshape(-1, 2),
        )
        self._zones = len(number)

    def search(
        self, work: StationWork, order: list[int], effort: float, budget: Budget
    ) -> Schedule | None:
        """A valid schedule of the work, if the effort finds one. It begins with this order."""
        crews = _crews(work)
        coolings = max(len(crews), ceil(effort / tuning.LONGEST_COOLING))
        cold = tuning.COLD if work.timing.way else tuning.COLD_WITHOUT_WAYS
        mean = max(1.0, sum(work.timing.durations) / len(order))
        for crew in islice(cycle(crews), coolings):
            if budget.stopped():
                break
            station, scale = self._dealt_out(work, crew, order), mean * next(self._factors)
            most = ceil(effort / coolings * tuning.EFFORT_PER_WORK)
            scratch = np.zeros((2, len(order)), np.int64), np.zeros((2, len(crew), 3), np.int64)
            spent = _anneal(station, *scratch, self._rng, tuning.HOT * scale, cold * scale, most)
            budget.spend(spent / tuning.EFFORT_PER_WORK)
            if spent < most and (found := work.timed(_workers(station, crew))):
                return found
        return None

    def _dealt_out(self, work: StationWork, crew: list[int], order: list[int]) -> StationRounds:
        """Rounds in which each block in turn has gone to the worker with least work."""
        takers = [work.bundles[block.bundle].reach or crew for block in work.blocks]
        reach = [[worker in own for worker in crew] for own in takers]
        rounds, loads = np.zeros((len(crew), len(order) + 1), np.int64), [0] * len(crew)
        sizes = [0] * len(crew)
        for block in order:
            at = min(compress(count(), reach[block]), key=loads.__getitem__)
            rounds[at, sizes[at]] = block
            sizes[at] += 1
            loads[at] += work.timing.durations[block]
        lengths = len(order), len(order), len(order), self._zones, len(crew), len(crew)
        timing = (np.zeros(length, np.int64) for length in lengths)
        return StationRounds(*self._work, np.array(reach, np.int64), rounds, _ints(sizes), *timing)


def _ints(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def _crews(work: StationWork) -> list[list[int]]:
    """The choices of workers in which those who reach some work also have the time for it."""
    workers, crews = work.workers, []
    loads = Counter[frozenset[int]]()
    for bundle in work.bundles:
        loads[frozenset(bundle.reach or workers)] += bundle.load
    for crew in islice(combinations(workers, min(work.places, len(workers))), tuning.MOST_CREWS):
        shares = [(reach.intersection(crew), load) for reach, load in loads.items()]
        if all(
            some and sum(load for own, load in shares if own <= some) <= len(some) * work.time
            for some, _ in shares
        ):
            crews.append(list(crew))
    return crews


def _workers(station: StationRounds, crew: list[int]) -> dict[int, int]:
    """Each block's worker, in the order of the starts."""
    order = np.concatenate(
        [own[:size] for own, size in zip(station.rounds, station.sizes, strict=True)]
    )
    order = order[np.argsort((station.ends - station.durations)[order], kind="stable")]
    return {block: crew[station.worker_of[block]] for block in order.tolist()}


@entry
def _anneal(
    arrays: StationRounds, saved: Ints, costs: Ints, rng: Rng, hot: float, cold: float, effort: int
) -> int:
    """Anneals until the rounds are valid or the effort is spent, and returns what it has spent.

    Valid rounds return less than the effort. `saved` keeps the two rounds that a try changes, and
    `costs` has the `round_costs` of each worker, as they are and as they are tried.
    """
    station = by_reference(arrays)
    workers, spent, temperature, cooled_at = len(station.sizes), 0, hot, 0
    excess, walking, misplaced = overrun(station, True), 0, 0
    for worker in range(workers):
        costs[0, worker, 0], costs[0, worker, 1], costs[0, worker, 2] = round_costs(station, worker)
        walking, misplaced = walking + costs[0, worker, 1], misplaced + costs[0, worker, 2]
    if not (excess or misplaced):
        return 0
    cost = excess + walking + misplaced
    while spent < effort:
        if spent >= cooled_at:
            temperature, cooled_at = hot * (cold / hot) ** (spent / effort), spent + effort // 100
        one, other = below(rng, workers), below(rng, workers)
        size, other_size = station.sizes[one], station.sizes[other]
        spent += 1 + size + other_size
        _copy(station.rounds[one], saved[0], size)
        _copy(station.rounds[other], saved[1], other_size)
        if not (size and _move_run(station, one, other, saved, rng)):
            continue
        least = walking = misplaced = 0
        for worker in range(workers):
            new, old = costs[1, worker], costs[0, worker]
            if worker in (one, other):
                new[0], new[1], new[2] = round_costs(station, worker)
            else:
                _copy(old, new, 3)
            least, walking, misplaced = least + new[0], walking + new[1], misplaced + new[2]
        allowed = cost - walking - misplaced - temperature * log(uniform(rng))
        if least <= allowed:
            spent += 3 * len(station.ends)
            excess = overrun(station, not (least or misplaced))
            if not (excess or misplaced):
                return min(spent, effort - 1)
            if excess <= allowed:
                cost = excess + walking + misplaced
                _copy(costs[1, one], costs[0, one], 3)
                _copy(costs[1, other], costs[0, other], 3)
                continue
        station.sizes[one], station.sizes[other] = size, other_size
        _copy(saved[0], station.rounds[one], size)
        _copy(saved[1], station.rounds[other], other_size)
    return spent


@inlined
def _copy(source: Ints, target: Ints, size: int) -> None:
    for at in range(size):
        target[at] = source[at]


@kernel
def _move_run(station: StationRounds, one: int, other: int, saved: Ints, rng: Rng) -> bool:
    """Moves a random run of one round to another, mostly in exchange for a run that is as long.

    The two rounds may be the same. Says whether anything has changed.
    """
    size, other_size = station.sizes[one], station.sizes[other]
    begin = below(rng, size)
    end = begin + 1 + below(rng, 1 + below(rng, size - begin))
    step = -1 if below(rng, 4) == 0 else 1
    run = saved[0, begin:end][::step]
    if one == other:
        to = below(rng, size - len(run) + 1)
        _splice(station, one, saved[0, :size], begin, end, run, to)
        return to != begin or (step < 0 and len(run) > 1)
    kind, wanted = below(rng, 8), 0
    for block in run:
        wanted += station.durations[block]
    other_begin = other_end = below(rng, other_size + 1)
    while kind and other_end < other_size and station.durations[saved[1, other_end]] < 2 * wanted:
        wanted -= station.durations[saved[1, other_end]]
        other_end += 1
    # Half of the exchanges leave each run in the other's turn, which disturbs the waits least.
    to = below(rng, size - len(run) + 1) if kind > 3 else begin
    other_to = below(rng, other_size - other_end + other_begin + 1) if kind > 5 else other_begin
    _splice(station, one, saved[0, :size], begin, end, saved[1, other_begin:other_end], to)
    _splice(station, other, saved[1, :other_size], other_begin, other_end, run, other_to)
    return True


@inlined
def _splice(
    station: StationRounds, worker: int, old: Ints, begin: int, end: int, run: Ints, to: int
) -> None:
    """Makes a worker's round of an old one without `begin:end`, and with a run at turn `to`."""
    kept = len(old) - (end - begin)
    for at in range(kept):
        block = old[at if at < begin else at + end - begin]
        station.rounds[worker, at if at < to else at + len(run)] = block
    for at in range(len(run)):
        station.rounds[worker, to + at] = run[at]
    station.sizes[worker] = kept + len(run)
