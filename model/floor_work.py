"""One station's work under the rules of the floor, as a thing to schedule."""

from collections import defaultdict
from typing import NamedTuple

from taktline.model.problem.station_work import StationWork

Lag = tuple[int, int, int]
"""Two jobs, and the least time from the start of the first to the start of the second."""


class Ways(NamedTuple):
    """A worker's times, by the job that they leave and the job that they go to."""

    forward: list[list[int]]
    returning: list[list[int]]


class FloorSchedule(NamedTuple):
    """Workers, starts and an order for a station's work."""

    clashes: int
    """How many open bundles went to a worker who may not have them."""
    starts: list[int]
    """For each job."""
    workers: list[int]
    """For each bundle."""
    order: list[int]
    """All jobs, with those of each worker in the order of work."""


class FloorWork(NamedTuple):
    """What the rules of the floor add to a `StationWork`."""

    work: StationWork
    """Its cycle and its strain limit are those of all copies together."""
    copies: int
    ways: Ways | None
    """None on a line without walks and setups, where a job of no time has no place in a round."""
    joints: list[Lag]
    """Both ways for each two jobs whose starts are a fixed time apart."""
    partners: frozenset[tuple[int, int]]
    """Both ways for each two jobs that may share a zone."""
    reach: list[list[int]] | None
    """For each bundle, the workers who can have it. None without named places."""

    def unpinned(self) -> "FloorWork":
        """The same work with no start given."""
        return self._replace(work=self.work.unpinned())

    @property
    def most_workers(self) -> int:
        """The places, unless the balance itself gives more workers than that."""
        return max(self.work.places, sum(bool(bundle.worker) for bundle in self.work.bundles))

    @property
    def crew(self) -> list[int]:
        """The numbers of all workers who can be of use."""
        if self.reach is None:
            return self.work.crews()[-1]
        return sorted({worker for workers in self.reach for worker in workers})

    def rounds(self, schedule: FloorSchedule) -> dict[int, list[int]]:
        """Each worker's jobs, in the order of work."""
        rounds = defaultdict(list)
        for job in schedule.order:
            rounds[schedule.workers[self.work.jobs[job].bundle]].append(job)
        return rounds

    def zone_holders(self) -> dict[str, list[int]]:
        """For each zone, the jobs that take time there."""
        holders = defaultdict(list)
        for number, job in enumerate(self.work.jobs):
            for zone in sorted(job.zones) if job.duration else ():
                holders[zone].append(number)
        return holders
