"""A line and a balance as the engines see them: integer arrays, with no names."""

from typing import NamedTuple

import numpy as np

from taktline.model.lists import Ints, Lists


class Problem(NamedTuple):
    """A line, or a window of one, compiled.

    Blocks, stations and zones are numbered from 0, and a block comes after all its predecessors.
    Times are whole multiples of the largest unit that divides every duration; so is strain.
    """

    cycle: int
    strain_limit: int
    """On a line without an ergonomic limit, this is 1 and every strain is 0."""
    open_ended: bool
    """The line lists no stations: they are all alike, and there are as many as needed."""
    places: Ints
    """For each station; 0 where it is closed."""

    duration: Ints
    strain: Ints
    predecessors: Lists
    successors: Lists
    zones: Lists
    """For each block, the zones of its tasks, whether or not it takes any time."""
    first: Ints
    last: Ints
    """No valid balance has a block before its `first` station or after its `last`."""
    sites: Lists
    """For each block, in order, the stations that tools and eligibility allow. Empty for any."""

    same_worker: Lists
    """Groups of blocks, each in order. No block is in two."""
    same_station: Lists
    """Groups of consecutive blocks. Each `same_worker` group lies inside one, and so does every
    block on a path of precedence between two members. Members have the same range and sites."""
    different_workers: Lists
    different_stations: Lists
    incompatible_zones: Lists
    """Groups of zones."""
    shared_zones: Ints
    """The zones in which blocks may overlap."""
    frozen: bool = False
    """Freezes have narrowed the ranges, which then say more than precedence and the sites do."""

    @property
    def blocks(self) -> int:
        return len(self.duration)

    @property
    def stations(self) -> int:
        return len(self.places)

    @property
    def held_zones(self) -> Lists:
        """For each block, the zones that no other may use while it runs."""
        if not self.shared_zones.size:
            return self.zones
        number = np.arange(max(self.zones.items.max(initial=0), self.shared_zones.max()) + 1)
        number[self.shared_zones] = -1
        return self.zones.renumbered(number)


class Plan(NamedTuple):
    """For each block, its station, its worker there (from 0) and its start.

    A plan always keeps the order of stations, the blocks' ranges and sites, the places,
    `same_worker` and `same_station`; its starts keep precedence and overlap nothing. It is *broken*
    at a station that overruns the cycle, passes the strain limit, or has blocks together that must
    be apart.
    """

    station: Ints
    worker: Ints
    start: Ints

    @property
    def workers(self) -> int:
        return len(np.unique(self.seats()))

    def seats(self) -> Ints:
        """For each block, a number that it shares with the other blocks of its worker alone."""
        return self.station * (int(self.worker.max(initial=0)) + 1) + self.worker


def leaders(groups: Lists, blocks: int) -> Ints:
    """For each block, the first of its group; for a block in no group, itself."""
    leader = np.arange(blocks)
    leader[groups.items] = groups.items[groups.starts[groups.owners()]]
    return leader
