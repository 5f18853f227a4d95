"""Finds one station's schedule, or why it has none: by list first, and by CP-SAT if need be."""

from typing import NamedTuple

from taktline.model.budget import Budget
from taktline.model.problem.station_work import Schedule, StationWork
from taktline.solver.checking import obstacles, tuning
from taktline.solver.checking.list_schedule import quick_schedule, without_needless_waits
from taktline.v1.solution_pb2 import Violation


class _Found(NamedTuple):
    schedule: Schedule | None
    least: int | None
    """As in `ScheduleOutcome`."""


class StationSearch:
    """`best` is always some schedule, if only one that overruns."""

    def __init__(self, work: StationWork, budget: Budget) -> None:
        self.work = work
        """Without its given times, once it is known that those cannot stay."""
        self._budget = budget
        self._obstacles = obstacles.plain_obstacles(work)
        if self._obstacles:
            self.work = work.unpinned()
        self.best = self._by_list(self.work)
        if self.work.is_pinned and not work.is_kept_by(self.best):
            self.best = self._by_list(work.unpinned())

    @property
    def is_open(self) -> bool:
        """Whether more search could change the verdict."""
        settled = self._obstacles or self.work.is_kept_by(self.best)
        return not settled and len(self.work.jobs) <= tuning.MOST_JOBS

    @property
    def fits(self) -> bool:
        """Whether the best schedule is valid, if perhaps not with the given times."""
        return not self._obstacles and self.work.unpinned().is_kept_by(self.best)

    def violations(self) -> list[Violation]:
        """Why there is no valid schedule, if that is proven."""
        return self._obstacles

    def deepen(self, effort: float) -> None:
        """Searches with so much of CP-SAT's time: first with the given times, then without."""
        if self.work.is_pinned:
            self._keep_given_times(effort)
        if not self.fits:
            self._fit(effort)

    def trim_crew(self) -> None:
        """Where workers were left open, a valid schedule may still have more than it needs."""
        if not self.work.is_kept_by(self.best):
            return
        for crew in reversed(self.work.crews()):
            if len(crew) < len(set(self.best.workers)):
                found = self._by_search(self.work, crew, self.work.cycle, tuning.TRIM_EFFORT)
                if not (found and found.schedule):
                    return
                self.best = found.schedule

    def _keep_given_times(self, effort: float) -> None:
        work = self.work
        if found := self._by_search(work, work.crews()[-1], work.cycle, effort):
            if found.schedule:
                self.best = found.schedule
            elif found.least is None:
                self.work = work.unpinned()

    def _fit(self, effort: float) -> None:
        work = self.work.unpinned()
        if found := self._by_search(work, work.crews()[-1], work.cycle, effort):
            if found.schedule:
                self.best = found.schedule
            elif found.least is None:
                self._obstacles = [self._by_how_much(work, effort)]

    def _by_how_much(self, work: StationWork, effort: float) -> Violation:
        """It is proven that no schedule fits the cycle."""
        one_by_one = max(work.cycle, sum(job.duration for job in work.jobs))
        horizon = one_by_one if self.best.clashes else self.best.length
        if not (found := self._by_search(work, work.crews()[-1], horizon, effort)):
            return obstacles.too_long(work, 0, self.best)
        if found.least is None:
            return obstacles.too_few_places(work)
        self.best = min(self.best, found.schedule or self.best)
        return obstacles.too_long(work, found.least, self.best)

    def _by_list(self, work: StationWork) -> Schedule:
        """With as few workers as will do."""
        *smaller, largest = work.crews()
        schedule = quick_schedule(work, largest)
        if work.is_kept_by(schedule):
            for crew in smaller:
                if len(crew) >= len(set(schedule.workers)) or self._budget.stopped():
                    break
                if work.is_kept_by(tighter := quick_schedule(work, crew)):
                    return tighter
        return schedule

    def _by_search(
        self, work: StationWork, crew: list[int], horizon: int, effort: float
    ) -> _Found | None:
        if self._budget.stopped() or len(work.jobs) > tuning.MOST_JOBS:
            return None
        from taktline.exact.cpsat.station_schedule import shortest_schedule

        least, found = shortest_schedule(work, crew, horizon, effort, self._budget.left())
        return _Found(found and without_needless_waits(work, *found), least)
