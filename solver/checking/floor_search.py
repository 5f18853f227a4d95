"""Finds the schedule of a station with walks, copies, named places or simultaneous tasks."""

from collections.abc import Callable

from taktline.model.budget import Budget
from taktline.model.floor_work import FloorSchedule, FloorWork
from taktline.solver.checking import floor_obstacles, tuning
from taktline.solver.checking.floor_list_schedule import quick_schedules, timed
from taktline.v1.solution_pb2 import Violation


class FloorSearch:
    """As `StationSearch`, for those stations. `best` is always some schedule, valid or not.

    Args:
        floor: The station's work.
        listing: Each job's row in the balance.
        part: Reads the work of some of the station's tasks.
        budget: Once it stops, nothing more is searched for.
    """

    def __init__(
        self,
        floor: FloorWork,
        listing: list[int],
        part: Callable[[list[str]], FloorWork],
        budget: Budget,
    ) -> None:
        self.work = floor.work
        self._floor = floor
        """Without its given times, once it is known that those cannot stay."""
        self._part = part
        self._budget = budget
        self._obstacles = floor_obstacles.plain_obstacles(floor)
        self.fits = False
        """Whether the best schedule is valid, if perhaps not with the given times."""
        self._is_settled = bool(self._obstacles)
        for tried in (floor, floor.unpinned()) if self.work.is_pinned else (floor,):
            for number, schedule in enumerate(quick_schedules(tried, listing)):
                if not number:
                    self.best = schedule
                if not self._obstacles and self._take(tried, schedule):
                    return

    @property
    def is_open(self) -> bool:
        """Whether more search could change the verdict."""
        return not self._is_settled and self._is_searchable(self._floor)

    def violations(self) -> list[Violation]:
        """Why there is no valid schedule, if that is proven."""
        return self._obstacles

    def deepen(self, effort: float) -> None:
        """Searches with so much of CP-SAT's time: first with the given times, then without."""
        if self._floor.work.is_pinned and self._fit(self._floor, effort) is False:
            self._floor = self._floor.unpinned()
            self._is_settled = self.fits
        if not self.fits and self._fit(self._floor.unpinned(), effort) is False:
            self._obstacles = self._reasons(self._floor.unpinned(), effort)
            self._is_settled = True

    def trim_crew(self) -> None:
        """Where workers were left open, a valid schedule may still have more than it needs."""
        least = len(self.work.crews()[0])
        while self.fits and self._is_settled and (workers := len(set(self.best.workers))) > least:
            fewer = self._floor._replace(work=self._floor.work._replace(places=workers - 1))
            if not self._fit(fewer, tuning.TRIM_EFFORT):
                return

    def _take(self, floor: FloorWork, schedule: FloorSchedule) -> bool:
        """Keeps the schedule if its orders can be timed, and says whether it did."""
        if not (valid := timed(floor, schedule)):
            return False
        self.best, self.fits = valid, True
        self._is_settled = floor.work.is_pinned == self._floor.work.is_pinned
        return True

    def _fit(self, floor: FloorWork, effort: float) -> bool | None:
        """Whether the work has a schedule, which is then kept. None if that stays open."""
        least, found = self._search(floor, floor.work.cycle, effort)
        if found:
            return self._take(floor, found)
        return False if least is None else None

    def _reasons(self, floor: FloorWork, effort: float) -> list[Violation]:
        """It is proven that there is no schedule."""
        # A worker who may still get more tasks proves nothing alone: a detour may be shorter.
        if floor.ways and floor.work.is_manned:
            alone = (self._part(bundle.tasks).unpinned() for bundle in floor.work.bundles)
            if rounds := [each for own in alone for each in self._long_round(own, effort)]:
                return rounds
        least, found = self._search(floor, _ample(floor), effort)
        if least is not None:
            return [floor_obstacles.too_long(floor, least, found)]
        if floor.joints and self._search(floor._replace(joints=[]), _ample(floor), effort)[1]:
            return [floor_obstacles.never_together(floor)]
        return [floor_obstacles.no_sharing(floor)]

    def _long_round(self, own: FloorWork, effort: float) -> list[Violation]:
        least, found = self._search(own, _ample(own), effort)
        if least and least > own.work.cycle:
            return [floor_obstacles.long_round(own, least, found)]
        return []

    def _search(
        self, floor: FloorWork, horizon: int, effort: float
    ) -> tuple[int | None, FloorSchedule | None]:
        if self._budget.stopped() or not self._is_searchable(floor):
            return 0, None
        from taktline.exact.cpsat.station_schedule import shortest_floor_schedule

        return shortest_floor_schedule(floor, horizon, effort, self._budget.left())

    @staticmethod
    def _is_searchable(floor: FloorWork) -> bool:
        work = floor.work
        arcs = len(work.jobs) ** 2 * (1 if work.is_manned else len(floor.crew))
        return len(work.jobs) <= tuning.MOST_JOBS and not (floor.ways and arcs > tuning.MOST_ARCS)


def _ample(floor: FloorWork) -> int:
    """Time enough for every order that can be timed at all."""
    jobs = floor.work.jobs
    longest_way = max((max(row) for table in floor.ways or () for row in table), default=0)
    return max(floor.work.cycle, sum(job.duration + longest_way for job in jobs) + longest_way)
