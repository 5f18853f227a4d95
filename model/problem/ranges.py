"""Each block's range of stations: the paper's early start and late finish."""

from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from taktline.model.errors import InfeasibleError
from taktline.model.graph import ancestors
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.names import Names
from taktline.model.problem.problem import Problem, leaders
from taktline.model.problem.reshaping import mirrored, restricted

MOST_BLOCKS_TO_CLOSE = 3000
"""Knowing all ancestors of all blocks takes the square of their number in time and memory."""
FEW_CHOICES = (1, 2, 4, 8, 16)
"""Conflicts are looked for among the blocks with at most so many stations to choose from."""


class EmptyRangeError(InfeasibleError):
    """Proof that a block has no station: in `problem`, its `first` is past its `last`."""

    def __init__(self, problem: Problem, names: Names | None) -> None:
        super().__init__()
        self.problem = problem
        self.names = names


def tightened(problem: Problem, names: Names | None = None) -> Problem:
    """The problem with the narrowest ranges. Raises EmptyRangeError if a block is left none."""
    if problem.u_shaped:
        tightened(unfolded(problem), names)
        return problem
    first = earliest_stations(problem)
    if first.max() >= problem.stations:
        raise EmptyRangeError(problem._replace(first=first), names)
    last = problem.stations - 1 - earliest_stations(mirrored(problem))[::-1]
    problem = problem._replace(first=first, last=last)
    if (last < first).any():
        raise EmptyRangeError(problem, names)
    return problem


def unfolded(problem: Problem) -> Problem:
    """A U as a straight line with a station for each passage. That only eases the rules."""
    count, sites = problem.stations, problem.sites
    if problem.first.any() or (problem.last < count - 1).any():
        allowed = options(problem)
        allowed[allowed.sum(axis=1) == np.count_nonzero(problem.places)] = False
        sites = Lists.sized(allowed.sum(axis=1), np.nonzero(allowed)[1])
    owners, both_ways = (
        np.tile(sites.owners(), 2),
        np.append(sites.items, 2 * count - 1 - sites.items),
    )
    before, after = problem.barred_passages.T
    passed = restricted(problem, np.arange(problem.blocks), np.r_[:count, count - 1 : -1 : -1])
    return passed._replace(
        u_shaped=False,
        first=np.maximum(before, problem.first),
        last=np.where(choices(problem), 2 * count - 1 - np.maximum(after, problem.first), -1),
        sites=Lists.of_pairs(owners, both_ways, problem.blocks),
        barred_passages=problem.barred_passages[:, :0],
    )


def options(problem: Problem) -> NDArray[np.bool_]:
    """Whether `[block, station]` is in the block's range, among its sites, and open."""
    stations = np.arange(problem.stations)
    suitable = np.repeat(problem.sites.sizes()[:, None] == 0, problem.stations, axis=1)
    suitable[problem.sites.owners(), problem.sites.items] = True
    in_range = (problem.first[:, None] <= stations) & (stations <= problem.last[:, None])
    return np.asarray(suitable & in_range & (problem.places > 0))


def choices(problem: Problem) -> Ints:
    """For each block, how many options it has. This takes no table of blocks by stations."""
    open_before = np.concatenate(([0], np.cumsum(problem.places > 0)))
    anywhere = open_before[problem.last + 1] - open_before[problem.first]
    sites, owners = problem.sites.items, problem.sites.owners()
    in_range = (problem.first[owners] <= sites) & (sites <= problem.last[owners])
    suitable = np.bincount(owners[in_range], minlength=problem.blocks)
    return np.where(problem.sites.sizes() > 0, suitable, anywhere)


def earliest_stations(problem: Problem) -> Ints:
    """For each block, the first station where it can be; one past the line's end if none."""
    duration = problem.duration.tolist()
    predecessors = problem.predecessors.rows()
    open_stations = np.flatnonzero(problem.places).tolist()
    sites, site_starts = problem.sites.items.data, problem.sites.starts.tolist()
    first: list[int] = np.maximum(problem.first, _room_for_ancestors(problem)).tolist()
    end, longest = [0] * problem.blocks, problem.cycle * problem.most_copies
    past_the_end = problem.stations

    def allowed_from(block: int, station: int) -> int:
        begin, stop = site_starts[block], site_starts[block + 1]
        allowed, begin, stop = (
            (sites, begin, stop) if begin < stop else (open_stations, 0, len(open_stations))
        )
        nearest = bisect_left(allowed, station, begin, stop)
        return int(allowed[nearest]) if nearest < stop else past_the_end

    def fits(group: range, station: int) -> bool:
        fitting = True
        for block in group:
            ready = 0
            for before in predecessors[block]:
                if first[before] == station and end[before] > ready:
                    ready = end[before]
            first[block], end[block] = station, ready + duration[block]
            fitting &= end[block] <= longest
        return fitting

    def place(group: range, earliest: int) -> None:
        # At the second station the group waits for nothing outside: it fits there or nowhere.
        station = allowed_from(group[0], earliest)
        if not (fits(group, station) or fits(group, allowed_from(group[0], station + 1))):
            fits(group, past_the_end)

    sizes = np.bincount(leaders(problem.same_station, problem.blocks), minlength=problem.blocks)
    is_open, has_sites = set(open_stations), (problem.sites.sizes() > 0).tolist()
    for block, size in enumerate(sizes.tolist()):
        if size == 1:
            station, ready = first[block], 0
            for before in predecessors[block]:
                if first[before] > station or (first[before] == station and end[before] > ready):
                    station, ready = first[before], end[before]
            # Most blocks may be anywhere, and fit right after their last predecessor.
            if station in is_open and not has_sites[block] and ready + duration[block] <= longest:
                first[block], end[block] = station, ready + duration[block]
            else:
                place(range(block, block + 1), station)
        elif group := range(block, block + size):
            place(group, max([first[b] for each in group for b in (each, *predecessors[each])]))
    return np.array(first, np.int64)


def _room_for_ancestors(problem: Problem) -> Ints:
    """The first station by which the line has had enough places for all the work up to a block."""
    if problem.blocks > MOST_BLOCKS_TO_CLOSE:
        return np.zeros(problem.blocks, np.int64)
    work = np.einsum("ij,j->i", ancestors(problem.predecessors.rows()), problem.duration)
    workers = -(-(work + problem.duration) // problem.cycle)
    return np.asarray(
        np.searchsorted(np.cumsum(problem.places) * problem.most_copies, workers), np.int64
    )
