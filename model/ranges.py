"""Each block's range of stations: the paper's early start and late finish."""

from bisect import bisect_left
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from taktline.model.errors import InfeasibleError
from taktline.model.graph import ancestors
from taktline.model.lists import Ints
from taktline.model.mirror import mirrored
from taktline.model.names import Names
from taktline.model.problem import Problem, leaders
from taktline.model.suspects import task_ids, with_causes, with_delayers

MOST_BLOCKS_TO_CLOSE = 3000
"""Knowing all ancestors of all blocks takes the square of their number in time and memory."""
FEW_CHOICES = (1, 2, 4, 8, 16)
"""Conflicts are looked for among the blocks with at most so many stations to choose from."""


def tightened(problem: Problem, names: Names | None = None) -> Problem:
    """The problem with the narrowest ranges. Raises InfeasibleError if a block is left none."""
    first = earliest_stations(problem)
    if first.max() >= problem.stations:
        raise _off_the_end(problem._replace(first=first), names) if names else InfeasibleError()
    last = problem.stations - 1 - earliest_stations(mirrored(problem))[::-1]
    problem = problem._replace(first=first, last=last)
    if (last < first).any():
        raise _squeezed_out(problem, names) if names else InfeasibleError()
    return problem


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
    sites = problem.sites.rows()
    open_stations = np.flatnonzero(problem.places).tolist()
    first: list[int] = np.maximum(problem.first, _room_for_ancestors(problem)).tolist()
    end = [0] * problem.blocks

    def fits(group: list[int], station: int) -> bool:
        fitting = True
        for block in group:
            waits = [end[before] for before in predecessors[block] if first[before] == station]
            first[block], end[block] = station, max(waits, default=0) + duration[block]
            fitting &= end[block] <= problem.cycle
        return fitting

    leader = leaders(problem.same_station, problem.blocks).tolist()
    for _, members in groupby(range(problem.blocks), leader.__getitem__):
        group = list(members)
        earliest = max([first[b] for block in group for b in (block, *predecessors[block])])
        allowed = sites[group[0]] or open_stations
        nearest = bisect_left(allowed, earliest)
        # At the second of these the group waits for nothing outside: it fits there or nowhere.
        for station in allowed[nearest : nearest + 2]:
            if fits(group, station):
                break
        else:
            fits(group, problem.stations)
    return np.array(first, np.int64)


def _room_for_ancestors(problem: Problem) -> Ints:
    """The first station by which the line has had enough places for all the work up to a block."""
    if problem.blocks > MOST_BLOCKS_TO_CLOSE:
        return np.zeros(problem.blocks, np.int64)
    work = np.einsum("ij,j->i", ancestors(problem.predecessors), problem.duration)
    workers = -(-(work + problem.duration) // problem.cycle)
    return np.asarray(np.searchsorted(np.cumsum(problem.places), workers), np.int64)


def _squeezed_out(problem: Problem, names: Names) -> InfeasibleError:
    stuck = np.flatnonzero(problem.last < problem.first)[-1:]
    return InfeasibleError(
        f"no station can take {names.tasks(stuck)}: the work that must come before "
        "leaves too little of the line for the work that must come after",
        task_ids(names, with_causes(problem, stuck)),
    )


def _off_the_end(problem: Problem, names: Names) -> InfeasibleError:
    block = int(np.argmax(problem.first >= problem.stations))
    suspects = task_ids(names, with_delayers(problem, [block]))
    return InfeasibleError(_why_no_station(problem, block, names), suspects)


def _why_no_station(problem: Problem, block: int, names: Names) -> str:
    first = problem.first
    leader = leaders(problem.same_station, problem.blocks)
    group = np.flatnonzero(leader == leader[block])
    if problem.open_ended:
        return f"{names.tasks(group)} must share a station, and cannot all be done in one cycle"
    sites = problem.sites.take(group[:1]).items
    final = sites[-1] if sites.size else np.flatnonzero(problem.places)[-1]
    reason = (
        f"{names.tasks(group)}{', which must share a station,' if len(group) > 1 else ''} "
        f'must be done by station "{names.station(final)}", but there is not enough time'
    )
    before = np.setdiff1d(problem.predecessors.take(group).items, group)
    if not before.size:
        return reason
    latest = before[first[before].argmax()]
    return (
        f"{reason} after {names.tasks([latest])}, "
        f'which cannot be before station "{names.station(first[latest])}"'
    )
