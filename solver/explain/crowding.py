"""Blocks that are tied to a few stations, and may well not fit there."""

from collections import defaultdict
from collections.abc import Iterator
from math import inf

import numpy as np

from taktline.model.bounds.packing import fewest_bins
from taktline.model.problem import Problem, group_sums
from taktline.model.problem.lists import Ints
from taktline.model.problem.ranges import choices
from taktline.solver.explain import tuning


def crowds(problem: Problem) -> list[Ints]:
    """The sets of blocks that most overfill the few stations that they are tied to.

    Each block is counted with the longest walk to another of its set, so this proves nothing.
    It only says where a proof is worth the time that CP-SAT takes to load.
    """
    tied = _by_stations(problem)
    crowded, by_worker = [], group_sums(problem.same_worker, problem.duration)
    for stations, own in tied.items():
        parts = {stations, *((station,) for station in stations)}
        blocks = np.unique([*own, *(block for part in parts for block in tied.get(part, ()))])
        packings = _packings(problem, blocks, list(stations), by_worker[blocks])
        if overfill := max(_overfill(*each) for each in packings):
            crowded.append((overfill, blocks))
    crowded.sort(key=lambda each: -each[0])
    return [blocks for _, blocks in crowded[: tuning.MOST_CROWDS]]


def _overfill(sizes: Ints, room: int, bins: int) -> float:
    """The share of the bins that the sizes fill if they cannot be packed, and else 0."""
    if sizes.max() > room:
        return inf
    filled = int(sizes.sum()) / max(1, room * bins)
    return filled if filled > 1 / 2 and fewest_bins(sizes, room) > bins else 0


def _packings(
    problem: Problem, blocks: Ints, stations: list[int], by_worker: Ints
) -> Iterator[tuple[Ints, int, int]]:
    """For time, strain, each zone and each station limit: the sizes, one bin's room, the bins."""
    copies, places = 1 + int(problem.extra_copies[blocks].max()), problem.places[stations].sum()
    time, times, walking = problem.cycle * copies, problem.duration[blocks], 0
    if ways := problem.transitions:
        walks = ways.walks[:, ways.exit_zone[blocks]][:, :, np.unique(ways.entry_zone[blocks])]
        walking = walks.max(axis=(0, 2))
    yield by_worker, time, int(places)
    yield np.minimum(times + walking, time), time, int(places)
    yield problem.strain[blocks], problem.strain_limit * copies, int(places)
    zones = problem.held_zones.take(blocks)
    for zone in np.unique(zones.items):
        yield times[zones.owners()[zones.items == zone]], time, len(stations)
    for uses, limits in problem.station_limits:
        room = int(limits[stations].min())
        yield np.minimum(uses[blocks], room), room, len(stations)


def _by_stations(problem: Problem) -> dict[tuple[int, ...], list[int]]:
    """The blocks that have few stations to choose from, by those stations."""
    tied = defaultdict(list)
    opened, sites = np.flatnonzero(problem.places), problem.sites
    for block in np.flatnonzero(choices(problem) <= tuning.CROWDED_STATIONS).tolist():
        own = sites.items[sites.starts[block] : sites.starts[block + 1]]
        own = own if own.size else opened
        begin, end = np.searchsorted(own, (problem.first[block], problem.last[block] + 1))
        tied[tuple(own[begin:end].tolist())].append(block)
    return dict(tied)
