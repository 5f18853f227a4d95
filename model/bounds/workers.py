"""Lower bounds on the workers. One that is too high would be a false proof."""

from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from taktline.model.bounds.packing import fewest_bins
from taktline.model.problem import Feature, Problem, group_sums, leaders
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.ranges import earliest_stations
from taktline.model.problem.reshaping import mirrored, with_stations
from taktline.model.problem.rounds import least_ways, possible_ways
from taktline.model.problem.staffing import able_people

LONGEST_STRETCH = 400
"""Work that is confined to a longer stretch of stations is hardly confined at all."""
MOST_KINDS_OF_REACH = 12
"""Of the sets of places that blocks can take, the smallest so many are combined in every way."""
MOST_BLOCKS_FOR_TRANSITIONS = 1500
"""The least times take a table of every pair of blocks."""

MOST_KINDS_OF_PEOPLE = 300
"""`shortages` checks at most so many sets of people against the work that only they can do. It
takes the smallest sets first."""
ROUNDING = 1e-9
"""A bound that is worked out in doubles gives this share away, which is more than they lose."""
RESTRICTIONS = frozenset(
    {
        Feature.PRECEDENCE,
        Feature.ZONE_OVERLAP,
        Feature.ERGONOMIC_LIMIT,
        Feature.SITES,
        Feature.SAME_WORKER,
        Feature.SAME_STATION,
        Feature.DIFFERENT_WORKERS,
        Feature.DIFFERENT_STATIONS,
        Feature.INCOMPATIBLE_ZONES,
        Feature.TRANSITIONS,
        Feature.REACH,
        Feature.SIMULTANEOUS,
        Feature.MACHINES,
        Feature.STATION_LIMITS,
        Feature.SAFETY_MARGIN,
        Feature.PEOPLE,
        Feature.FREEZES,
        Feature.MOVE_CAP,
    }
)
"""The features that only rule balances out, so that a bound which ignores them still holds."""


def lower_bound(problem: Problem) -> int:
    """The best of the bounds that hold for the problem."""
    features = problem.features
    return max(
        (bound(problem) for bound, handles in BOUNDS.items() if features <= handles), default=1
    )


def packing(problem: Problem, among: Ints | None = None) -> int:
    """Each worker is a bin for time, and another for strain."""
    leader = leaders(problem.same_worker, problem.blocks)
    chosen = np.unique(leader if among is None else leader[among])
    return max(
        _fewest_workers(problem, group_sums(problem.same_worker, sizes)[chosen], capacity)
        for sizes, capacity in problem.worker_limits
    )


def station_limits(problem: Problem) -> int:
    """Each manned station is a bin for each name that has a limit."""
    bound = 0
    for uses, limits in problem.station_limits:
        largest_first = np.sort(limits[problem.places > 0])[::-1]
        total = int(uses.sum())
        by_sum = 1 + sum(room < total for room in accumulate(largest_first.tolist()))
        sizes = group_sums(problem.same_station, uses)
        bound = max(bound, by_sum, fewest_bins(sizes, max(1, int(largest_first[0]))))
    return bound


def kept_apart(problem: Problem) -> int:
    """Each member of a group needs a worker of its own, and each incompatible zone its own crew."""
    groups = (problem.different_workers, problem.different_stations)
    bound = max(int(group.sizes().max(initial=0)) for group in groups)
    owners = problem.zones.owners()
    crews = {
        zone: packing(problem, owners[problem.zones.items == zone])
        for zone in set(problem.incompatible_zones.items.tolist())
    }
    return max(
        [bound, *(sum(map(crews.__getitem__, g)) for g in problem.incompatible_zones.rows())]
    )


def reach(problem: Problem) -> int:
    """Blocks that no place reaches together need workers of their own."""
    masks = problem.reach.bits()
    kinds = sorted(set(masks.tolist()) - {0}, key=int.bit_count)[:MOST_KINDS_OF_REACH]
    crews = {kind: packing(problem, np.flatnonzero(masks & ~kind == 0)) for kind in kinds}

    def best(among: list[int]) -> int:
        rests = (
            [other for other in among[k + 1 :] if not other & kind] for k, kind in enumerate(among)
        )
        return max(
            (crews[kind] + best(rest) for kind, rest in zip(among, rests, strict=True)), default=0
        )

    return best(kinds)


def transitions(problem: Problem) -> int:
    """Each block also takes the least time that there is into it and out of it."""
    if not problem.transitions or problem.blocks > MOST_BLOCKS_FOR_TRANSITIONS:
        return 0
    ways = possible_ways(problem)
    least = (sum(least_ways(problem, each)) for each in (ways, ways.transpose(0, 2, 1)))
    return max(packing(problem._replace(duration=problem.duration + each)) for each in least)


def machines(problem: Problem) -> int:
    """Each machine needs whole workers for its own tasks, and a worker counts for only so many."""
    users = problem.machines.inverse(0).rows()
    crews = sum(packing(problem, np.array(blocks)) for blocks in users if blocks)
    return crews and -(-crews // problem.max_machines)


def people(problem: Problem) -> int:
    """Even the quickest people do only so much work. With too few, it is one more than all."""
    if not (roster := problem.roster):
        return 0
    work = roster.work[:, problem.tasks.items].sum(axis=1, keepdims=True)
    done = np.cumsum(-np.sort(-roster.speeds[:, roster.available]), axis=1) * problem.cycle
    return 1 + int((done * (1 + ROUNDING) < work).sum(axis=1).max())


def shortages(problem: Problem) -> Iterator[tuple[Ints, Ints, int]]:
    """Blocks that need more workers than can do them, with those people and the workers."""
    if not problem.roster:
        return
    is_able, seen = able_people(problem), set[bytes]()
    bits = np.packbits(is_able, axis=1)
    for block in np.argsort(is_able.sum(axis=1), kind="stable").tolist():
        if (key := bits[block].tobytes()) in seen or len(seen) == MOST_KINDS_OF_PEOPLE:
            continue
        seen.add(key)
        theirs = np.flatnonzero(~(bits & ~bits[block]).any(axis=1))
        fixed = theirs[problem.first[theirs] == problem.last[theirs]]
        workers = max(packing(problem, theirs), len(np.unique(problem.first[fixed])))
        if workers > len(able := np.flatnonzero(is_able[block])):
            yield theirs, able, workers


def safety_margin(problem: Problem) -> int:
    """A worker's margin is at least their share of the squares of the most varying load."""
    if not problem.spread or problem.most_copies > 1:
        return 0
    return fewest_bins(with_margins(problem), problem.cycle)


def least_squares(problem: Problem) -> NDArray[np.float64]:
    """For each block, no more than the square of its own margin in ticks."""
    unit = float(problem.spread.unit if problem.spread else 1)
    squares = np.maximum(problem.squares - problem.tasks.sizes(), 0)
    return np.asarray(squares * (unit * (1 - ROUNDING)) ** 2)


def with_margins(problem: Problem) -> Ints:
    """Each block's time, with the least that it adds to its worker's margin. It needs no copies."""
    squares = least_squares(problem)
    order = np.argsort(-squares / np.maximum(problem.duration, 1e-30))
    times, sums = (np.append(0, np.cumsum(each[order])) for each in (problem.duration, squares))
    # No load has more squares than the fraction of this order that just fits with its margin.
    low, widest = 0.0, min(float(problem.cycle), sums[-1] ** 0.5)
    for _ in range(40):
        middle = (low + widest) / 2
        fits = np.interp(problem.cycle - middle, times, sums) >= middle**2
        low, widest = (middle, widest) if fits else (low, middle)
    added = (squares / max(widest * (1 + ROUNDING), 1)).astype(np.int64)
    return np.asarray(np.minimum(problem.duration + added, problem.cycle))


def heads_and_tails(problem: Problem) -> int:
    """Work that lies some manned stations from either end needs a worker at each of those too."""
    by_ranges = _with_ends(problem, problem.first, problem.stations - 1 - problem.last)
    if problem.open_ended:
        return by_ranges
    # Ranges count empty stations too. If even they add nothing, the slow count below will not.
    if by_ranges <= _by_sum(problem.duration, problem.cycle):
        return by_ranges
    # Counting manned stations only is like having a line of alike ones, with no gaps.
    alike = with_stations(problem, problem.blocks)._replace(
        places=np.full(problem.blocks, problem.places.max()),
        first=np.zeros_like(problem.first),
        last=np.full_like(problem.last, problem.blocks - 1),
        sites=Lists.sized(np.zeros_like(problem.first), problem.sites.items[:0]),
    )
    return _with_ends(problem, earliest_stations(alike), earliest_stations(mirrored(alike))[::-1])


def _with_ends(problem: Problem, heads: Ints, tails: Ints) -> int:
    bound = int((heads + tails).max()) + 1
    for near, far in ((heads, tails), (tails, heads)):
        order = np.argsort(-near, kind="stable")
        workers = np.maximum(1, -(-np.cumsum(problem.duration[order]) // problem.cycle))
        bound = max(bound, int((near[order] + workers + np.minimum.accumulate(far[order])).max()))
    return bound


def confined_work(problem: Problem) -> int:
    """Separate stretches each need whole workers for the work that only they can take."""
    if problem.open_ended:
        return 0
    best, known = np.zeros(problem.stations + 1, np.int64), 0
    for begin, end, workers in stretches(problem):
        best[known:end] = best[known]
        best[end], known = max(best[known], (best[begin:end] + workers).max()), end
    return int(best[known])


BOUNDS = {heads_and_tails: RESTRICTIONS} | dict.fromkeys(
    (
        *(packing, station_limits, kept_apart, reach, transitions, machines),
        *(people, safety_margin, confined_work),
    ),
    RESTRICTIONS | {Feature.COPIES, Feature.U_SHAPE},
)
"""Each bound, and the features that it is known to hold under."""


def _fewest_workers(problem: Problem, sizes: Ints, capacity: int) -> int:
    """A worker of several copies is as many bins in one, which leaves only the sum to go by."""
    if problem.most_copies > 1 and sizes.size:
        return max(1, _by_sum(sizes, capacity))
    return fewest_bins(sizes, capacity)


def _by_sum(sizes: Ints, capacity: int) -> int:
    return -(-int(sizes.sum()) // capacity)


def stretches(problem: Problem) -> Iterator[tuple[int, int, Ints]]:
    """For each `end` of a block's range, the workers confined to `range(k, end)`, for each `k`
    from `begin` on."""
    (time, cycle), (strain, limit) = problem.worker_limits
    order = np.argsort(problem.last, kind="stable")
    first, time, strain = problem.first[order], time[order], strain[order]
    lasts, starts = np.unique(problem.last[order], return_index=True)
    time_from, strain_from = np.zeros((2, problem.stations), np.int64)
    for last, (one, other) in zip(lasts.tolist(), pairwise([*starts, len(order)]), strict=True):
        np.add.at(time_from, first[one:other], time[one:other])
        np.add.at(strain_from, first[one:other], strain[one:other])
        begin, end = max(0, last + 1 - LONGEST_STRETCH), last + 1
        for_time = -time_from[begin:end][::-1].cumsum() // cycle
        for_strain = -strain_from[begin:end][::-1].cumsum() // limit
        yield begin, end, -np.minimum(for_time, for_strain)[::-1]
