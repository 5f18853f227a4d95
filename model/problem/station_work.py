"""What a balance puts at one station, as a thing to schedule.

It is read in the checker's terms and not compiled, since the balance may break any rule.
"""

from typing import NamedTuple


class StationJob(NamedTuple):
    """A block, or as much of it as one worker of this station has. Times are in ticks."""

    tasks: list[str]
    duration: int
    zones: frozenset[str]
    """Those that it holds."""
    bundle: int
    start: int | None
    """As given."""


class Bundle(NamedTuple):
    """Tasks that go to one worker: all that were given to them, or some that rules tie together."""

    worker: int
    """0 if that is still open."""
    tasks: list[str]
    load: int
    strain: int
    """At most the limit, for it is the checker that speaks of a bundle's own faults."""
    kinds: dict[int, list[str]]
    """By the number of a limit on kinds, those of its tasks; likewise no more than the limit."""


class Schedule(NamedTuple):
    """Starts and workers for a station's work. Lower is better, field by field."""

    clashes: int
    """How many open bundles went to a worker who may not have them."""
    length: int
    starts: list[int]
    """For each job."""
    workers: list[int]
    """For each bundle."""


class StationWork(NamedTuple):
    """A station's tasks, with what is given of their workers and starts."""

    station: str
    places: int
    cycle: int
    strain_limit: int
    most_kinds: list[int]
    """For each limit on the kinds of one worker's tasks."""
    jobs: list[StationJob]
    """Each after those that it waits for."""
    waits: list[list[int]]
    bundles: list[Bundle]
    deadlock: list[str]
    """Tasks that take time and wait for each other, if any do. `waits` leaves that out."""

    @property
    def is_pinned(self) -> bool:
        """Whether any start is given."""
        return any(job.start is not None for job in self.jobs)

    @property
    def is_manned(self) -> bool:
        """Whether every worker is given."""
        return all(bundle.worker for bundle in self.bundles)

    def unpinned(self) -> "StationWork":
        """The same work with no start given."""
        return self._replace(jobs=[job._replace(start=None) for job in self.jobs])

    def crews(self) -> list[list[int]]:
        """The workers' numbers, from the fewest that may be enough to all that can be of use."""
        given = [bundle.worker for bundle in self.bundles if bundle.worker]
        numbers = range(1, min(self.places, len(self.bundles)) + 1)
        workers = given + [number for number in numbers if number not in given]
        most = min(len(workers), len(self.bundles))
        least = max(
            1,
            len(given),
            -(-sum(bundle.load for bundle in self.bundles) // self.cycle),
            -(-sum(bundle.strain for bundle in self.bundles) // self.strain_limit),
        )
        return [workers[:size] for size in range(min(least, most), most + 1)]

    def is_kept_by(self, schedule: Schedule) -> bool:
        """Whether the schedule is valid, and keeps the given starts."""
        pins = zip(self.jobs, schedule.starts, strict=True)
        return (
            not schedule.clashes
            and schedule.length <= self.cycle
            and all(job.start in (None, start) for job, start in pins)
        )
