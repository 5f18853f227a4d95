"""What a balance puts at one station, as a thing to schedule. Times are in ticks.

It is read in the checker's terms and not compiled, since the balance may break any rule.
"""

from collections.abc import Mapping
from fractions import Fraction
from itertools import count, islice, pairwise
from math import ceil
from typing import NamedTuple

from taktline.model.margins import root_above
from taktline.model.timing import Schedule, Timing


class StationBlock(NamedTuple):
    """A block, or as much of it as one worker of this station has."""

    tasks: list[str]
    bundle: int
    row: int
    """Where the balance lists the block among the station's tasks."""


class Bundle(NamedTuple):
    """Tasks that go to one worker: all that were given to them, or some that rules tie together.

    The strain and the kinds are cut to their limits, since the checker reports a bundle's faults.
    """

    worker: int
    """The given worker, or 0 if that is still open."""
    tasks: list[str]
    load: int
    strain: int
    kinds: int
    """A bit for each kind of task in the bundle. See `StationWork.kind_limits`."""
    reach: list[int]
    """The numbers of the only workers who can have the bundle. It is empty if any can."""
    square: Fraction = Fraction(0)
    """The square of the bundle's own safety margin."""


class StationWork(NamedTuple):
    """A station's tasks, with what is given of their workers and starts."""

    station: str
    places: int
    """The most workers. It is above the line's figure only if the balance itself gives more."""
    has_named_places: bool
    copies: int
    time: int
    strain_limit: int
    """The time and the strain limit are those of all copies together."""
    kind_limits: list[tuple[int, int]]
    """For each limit on one worker's kinds of task, the bits of its kinds and the most of them."""
    blocks: list[StationBlock]
    """Each block comes after those that it waits for."""
    bundles: list[Bundle]
    timing: Timing
    pins: dict[int, int]
    """The starts that the balance gives, by block."""
    deadlock: list[str]
    """Tasks that take time and wait for each other, if any do. The timing leaves that out."""

    @property
    def tasks(self) -> list[str]:
        """All of the station's tasks."""
        return [task for block in self.blocks for task in block.tasks]

    @property
    def is_manned(self) -> bool:
        """Whether every worker is given."""
        return all(bundle.worker for bundle in self.bundles)

    @property
    def workers(self) -> list[int]:
        """The numbers of all workers who can be of use."""
        named = sorted({worker for bundle in self.bundles for worker in bundle.reach})
        if self.has_named_places:
            return named
        others = (number for number in count(1) if number not in named)
        return [*named, *islice(others, min(self.places, len(self.bundles)) - len(named))]

    @property
    def least_workers(self) -> int:
        """The fewest workers that the given ones, the load and the strain leave possible."""
        return max(
            1,
            sum(bool(bundle.worker) for bundle in self.bundles),
            -(-sum(bundle.load for bundle in self.bundles) // self.time),
            -(-sum(bundle.strain for bundle in self.bundles) // self.strain_limit),
        )

    def unpinned(self) -> "StationWork":
        """The same work with no start given."""
        return self._replace(pins={})

    def is_too_much(self, strain: int, kinds: int) -> bool:
        """Whether one worker may not have this strain, or these kinds of task."""
        return strain > self.strain_limit or any(
            (kinds & bits).bit_count() > most for bits, most in self.kind_limits
        )

    def allows(self, workers: Mapping[int, int]) -> bool:
        """Whether the blocks may have these workers, time aside."""
        pairs = {(self.blocks[block].bundle, worker) for block, worker in workers.items()}
        strain, kinds = (dict.fromkeys(workers.values(), 0) for _ in range(2))
        for number, worker in pairs:
            bundle = self.bundles[number]
            strain[worker] += bundle.strain
            kinds[worker] |= bundle.kinds
            if worker not in (bundle.reach or [worker]):
                return False
        is_shared_out = len(pairs) == len(self.bundles) and len(strain) <= self.places
        return is_shared_out and not any(map(self.is_too_much, strain.values(), kinds.values()))

    def timed(self, workers: Mapping[int, int]) -> Schedule | None:
        """The earliest valid schedule with these workers and this order of blocks, if any."""
        schedule = self.timing.earliest(workers, self.time, self.pins)
        fits = schedule and self.allows(workers) and self.with_margins(schedule) <= self.time
        return schedule if fits else None

    @property
    def has_margins(self) -> bool:
        """Whether any worker must keep a safety margin."""
        return any(bundle.square for bundle in self.bundles)

    def with_margins(self, schedule: Schedule) -> int:
        """The most time that a worker needs for their round and their margin, or 0 without any."""
        longest, way = 0, self.timing.way
        for own in schedule.rounds.values() if self.has_margins else ():
            bundles = {self.blocks[block].bundle for block in own}
            time = root_above(ceil(sum(self.bundles[each].square for each in bundles)))
            if way:
                time += way(own[-1], own[0], True) + sum(
                    way(*pair, False) for pair in pairwise(own)
                )
            longest = max(longest, time + sum(self.timing.durations[block] for block in own))
        return longest
