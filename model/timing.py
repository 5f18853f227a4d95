"""Gives starts to a station's blocks once their workers and their order are chosen.

All of Taktline's Python times a station here. The compiled searches cannot call Python, and have
their own timing in `heuristics`. The checker's rules are the independent look at all of them.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

Way = Callable[[int, int, bool], int]
"""A worker's time from one block to another, which is on the next workpiece if the flag is set."""


class Timing(NamedTuple):
    """Everything that can make one block wait for another. The sequences are by block."""

    durations: Sequence[int]
    zones: Sequence[Collection[Hashable]]
    """The zones that each block holds."""
    waits: Sequence[Collection[int]]
    """Each block's predecessors at its own station."""
    way: Way | None = None
    """None on a line without walks and setups, where a block of no time needs no free worker."""
    joints: Mapping[int, Mapping[int, int]] = {}
    """For a block, the others whose starts are tied to its own, and how much later it starts."""
    partners: Collection[tuple[int, int]] = ()
    """The pairs of blocks that may share a zone, both ways round."""

    def earliest(
        self,
        workers: Mapping[int, int],
        time: float = inf,
        pins: Mapping[int, int] = {},
    ) -> "Schedule | None":
        """The schedule with the earliest valid starts, or None if this order has no valid starts.

        Args:
            workers: Each block's worker, in the order in which workers and zones take the blocks.
            time: The station's time, which every block and every round must fit.
            pins: The starts that are given.
        """
        releases, passes = dict(pins), 0
        while True:
            schedule = self.in_one_pass(workers, releases)
            if schedule.end > time or not pins.items() <= schedule.starts.items():
                return None
            if not (delays := schedule.delays(time)):
                return schedule
            # Each pass settles one more such limit, unless they push each other for ever.
            if (passes := passes + 1) > len(list(schedule.backward_limits(time))):
                return None
            for block, start in delays:
                releases[block] = max(start, releases.get(block, 0))

    def in_one_pass(
        self, workers: Mapping[int, int], releases: Mapping[int, int] = {}
    ) -> "Schedule":
        """The schedule in which each block waits only for those before it in the order."""
        schedule = Schedule(self)
        for block, worker in workers.items():
            schedule.add(block, worker, releases.get(block, 0))
        return schedule

    def shortest(self, loose: "Schedule") -> "Schedule":
        """The workers and the order of a schedule, timed for the least time that they can have."""
        times = range(loose.end, loose.length)
        at = bisect_left(times, True, key=lambda t: bool(self.earliest(loose.workers, t)))
        return self.earliest(loose.workers, loose.end + at) or loose


class Schedule:
    """The workers and starts of a station's blocks, each added as early as it can start."""

    def __init__(self, timing: Timing) -> None:
        self._timing = timing
        self.starts: dict[int, int] = {}
        self.workers: dict[int, int] = {}
        """Both are by block, in the order in which the blocks were added."""
        self.rounds: dict[int, list[int]] = {}
        """Each worker's blocks, in the order of work."""
        self.end = 0
        self._ends: dict[int, int] = {}
        self._busy_until: dict[int, int] = {}
        self._holders: dict[Hashable, list[int]] = defaultdict(list)

    def ready(self, block: int) -> int:
        """When the predecessors, zones and partners that were added so far let a block start."""
        durations, zones, waits, _, joints, partners = self._timing
        ends, start = self._ends, 0
        for before in waits[block]:
            start = max(start, ends.get(before, 0))
        for zone in zones[block] if durations[block] else ():
            for other in self._holders[zone] if partners else self._holders[zone][-1:]:
                if (other, block) not in partners:
                    start = max(start, ends[other])
        for other, lag in joints[block].items() if block in joints else ():
            start = max(start, self.starts.get(other, -lag) + lag)
        return start

    def arrival(self, block: int, worker: int) -> int:
        """When a worker can be at a block, if they do it next."""
        if (way := self._timing.way) and (own := self.rounds.get(worker)):
            return self._ends[own[-1]] + way(own[-1], block, False)
        return self._busy_until.get(worker, 0) if self._timing.durations[block] else 0

    def add(self, block: int, worker: int, release: int = 0) -> None:
        """Gives a block to a worker as their next, to start no sooner than its release."""
        duration = self._timing.durations[block]
        start = max(release, self.ready(block), self.arrival(block, worker))
        self.starts[block], self.workers[block] = start, worker
        self._ends[block] = end = start + duration
        self.end = max(self.end, end)
        self.rounds.setdefault(worker, []).append(block)
        if duration:
            self._busy_until[worker] = end
            for zone in self._timing.zones[block]:
                self._holders[zone].append(block)

    @property
    def length(self) -> int:
        """The least station time that holds these starts, with each worker's way back."""
        return max([self.end, *(back - self.starts[first] for first, back in self._returns())])

    def delays(self, time: float = inf) -> list[tuple[int, int]]:
        """The backward limits that these starts break."""
        return [each for each in self.backward_limits(time) if each[1] > self.starts[each[0]]]

    def backward_limits(self, time: float) -> Iterator[tuple[int, int]]:
        """The least starts that later blocks and the ways back ask of earlier blocks."""
        seen = set()
        for block in self.starts:
            seen.add(block)
            for before in self._timing.waits[block]:
                if before not in seen and before in self._ends:
                    yield block, self._ends[before]
            for other, lag in self._timing.joints.get(block, {}).items():
                if other not in seen and other in self.starts:
                    yield block, self.starts[other] + lag
        if time < inf:
            yield from ((first, back - int(time)) for first, back in self._returns())

    def _returns(self) -> Iterator[tuple[int, int]]:
        """Each worker's first block, and when they are back at it."""
        if way := self._timing.way:
            for own in self.rounds.values():
                yield own[0], self._ends[own[-1]] + way(own[-1], own[0], True)
