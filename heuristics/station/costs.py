"""The rounds of one station's workers, and the time by which they miss being valid."""

from typing import NamedTuple

from taktline.heuristics.kernels.bits import bit_count
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.transition_times import FORWARD, RETURNING

NEVER = 2**61
NONE = -1


class StationRounds(NamedTuple):
    """A station's work in arrays, and the rounds that are being tried. Times are in ticks."""

    time: int
    durations: Ints
    ways: Ints
    """By `[FORWARD or RETURNING, from block, to block]`."""
    waits: Lists
    zones: Lists
    partners: Lists
    lags: Ints
    """For each item of `partners`, how much later than the partner the block starts."""
    leaders: Ints
    """For each block, the one that stands for its bundle."""
    strains: Ints
    strain_limit: int
    kinds: Ints
    kind_limits: Ints
    """As in `StationWork`: a row of bits and the most of them, for each limit."""
    reach: Ints
    """By block and worker, 1 if they may have it."""
    rounds: Ints
    """For each worker, their blocks in order. `sizes` says how many they are."""
    sizes: Ints
    worker_of: Ints
    arrivals: Ints
    ends: Ints
    zone_ends: Ints
    turns: Ints
    releases: Ints
    """The last five are for timing: two by block, one by zone and two by worker."""


@kernel
def round_costs(station: StationRounds, worker: int) -> tuple[int, int, int]:
    """A round's overrun if it never waits, its walking, and the work that others should have."""
    own, size = station.rounds[worker], station.sizes[worker]
    load = walking = strain = kinds = misplaced = 0
    for turn in range(size):
        block = own[turn]
        if not station.reach[block, worker]:
            return NEVER // 4, 0, 0

        load += station.durations[block]
        way = RETURNING if turn == 0 else FORWARD
        walking += station.ways[way, own[(turn or size) - 1], block]
        strain, kinds = strain + station.strains[block], kinds | station.kinds[block]
    if strain > station.strain_limit:
        misplaced = 1 + int(station.time * (strain / station.strain_limit - 1))
    for limit in range(len(station.kind_limits)):
        held = kinds & station.kind_limits[limit, 0]
        if bit_count(held) > station.kind_limits[limit, 1]:
            misplaced += _smallest_kind(station, worker, held)
    return max(0, load + walking - station.time), walking, misplaced


@kernel
def _smallest_kind(station: StationRounds, worker: int, kinds: int) -> int:
    """The work of a worker's smallest of these kinds, which is the quickest to be rid of."""
    least = NEVER
    while kinds:
        kind, load = kinds & -kinds, 1
        for turn in range(station.sizes[worker]):
            block = station.rounds[worker, turn]
            load += station.durations[block] if station.kinds[block] & kind else 0
        least, kinds = min(least, load), kinds ^ kind
    return least


@kernel
def overrun(station: StationRounds, may_fit: bool) -> int:
    """Times the rounds, and adds up their overruns and the work that is parted from its bundle.

    If they `may_fit`, a worker who waits and is late back is tried with a later beginning.
    """
    workers, total = len(station.sizes), 0
    for worker in range(workers):
        station.releases[worker] = 0
    for _ in range(workers if may_fit else 1):
        stuck = _run_rounds(station)
        if stuck:
            return workers * station.time + stuck
        total = 0
        for worker in range(workers):
            size = station.sizes[worker]
            if size:
                first, last = station.rounds[worker, 0], station.rounds[worker, size - 1]
                begin, end = station.ends[first] - station.durations[first], station.ends[last]
                due = end + station.ways[RETURNING, last, first] - station.time
                total += max(0, end - station.time, due - begin)
                station.releases[worker] = max(station.releases[worker], due)
                may_fit &= end <= station.time
        if not (total and may_fit):
            break
    for block, leader in enumerate(station.leaders):
        if station.worker_of[block] != station.worker_of[leader]:
            total += 1 + min(station.durations[block], station.durations[leader])
    return total


@kernel
def _run_rounds(station: StationRounds) -> int:
    """Always starts the block that can start soonest. Returns a cost for any that are stuck."""
    for block in range(len(station.ends)):
        station.ends[block] = station.arrivals[block] = NEVER
    for zone in range(len(station.zone_ends)):
        station.zone_ends[zone] = 0
    for worker in range(len(station.sizes)):
        station.turns[worker] = 0
        for turn in range(station.sizes[worker]):
            station.worker_of[station.rounds[worker, turn]] = worker
        if station.sizes[worker]:
            station.arrivals[station.rounds[worker, 0]] = station.releases[worker]
    left, partners = len(station.ends), station.partners
    while left:
        soonest, chosen = NEVER // 2, NONE
        for worker in range(len(station.sizes)):
            block = station.rounds[worker, station.turns[worker]]
            if station.turns[worker] < station.sizes[worker] and station.arrivals[block] < soonest:
                start = _ready(station, block)
                for at in range(partners.starts[block], partners.starts[block + 1]):
                    start = max(start, _ready(station, partners.items[at]) + station.lags[at])
                if start < soonest:
                    soonest, chosen = start, block
        if chosen == NONE:
            return left * station.time // len(station.ends) + 1
        _start(station, chosen, soonest)
        for at in range(partners.starts[chosen], partners.starts[chosen + 1]):
            _start(station, partners.items[at], soonest - station.lags[at])
        left -= 1 + partners.starts[chosen + 1] - partners.starts[chosen]
    return 0


@inlined
def _ready(station: StationRounds, block: int) -> int:
    start: int = station.arrivals[block]
    for at in range(station.waits.starts[block], station.waits.starts[block + 1]):
        start = max(start, station.ends[station.waits.items[at]])
    for at in range(station.zones.starts[block], station.zones.starts[block + 1]):
        start = max(start, station.zone_ends[station.zones.items[at]])
    return start


@inlined
def _start(station: StationRounds, block: int, start: int) -> None:
    worker = station.worker_of[block]
    station.ends[block] = end = start + station.durations[block]
    station.arrivals[block] = NEVER
    for at in range(station.zones.starts[block], station.zones.starts[block + 1]):
        zone = station.zones.items[at]
        station.zone_ends[zone] = max(station.zone_ends[zone], end)
    station.turns[worker] += 1
    if station.turns[worker] < station.sizes[worker]:
        following = station.rounds[worker, station.turns[worker]]
        station.arrivals[following] = end + station.ways[FORWARD, block, following]
