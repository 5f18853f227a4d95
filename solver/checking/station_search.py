"""Finds one station's schedule and its fewest workers, or the reason why it has no schedule."""

from functools import cached_property
from typing import TYPE_CHECKING

from taktline.model.budget import Budget
from taktline.model.station_work import StationWork
from taktline.model.timing import Schedule
from taktline.solver.checking import obstacles, tuning
from taktline.solver.checking.list_schedule import as_listed, most_urgent_first
from taktline.solver.checking.work_reader import WorkReader
from taktline.solver.warm_up import kernels_are_compiled
from taktline.v1.solution_pb2 import Assignment, Violation

if TYPE_CHECKING:
    from taktline.heuristics.station.annealing import StationAnnealing


class StationSearch:
    """Tries list schedules first, then annealing, and then CP-SAT, which alone can prove.

    Annealing is left out unless the search `may_anneal` and the kernels are compiled already.
    """

    def __init__(self, work: StationWork, reader: WorkReader, may_anneal: bool) -> None:
        self.obstacles = obstacles.plain_obstacles(work)
        """The reasons why there is no valid schedule, if that is proven."""
        self.work = work = work.unpinned() if self.obstacles else work
        """The work, without its given starts once it is known that those cannot stay."""
        self.best = as_listed(work.unpinned())
        """The best schedule so far. It may break rules unless `fits` is set."""
        self.fits = False
        """Whether the best schedule is valid, if perhaps not with the given starts."""
        self._reader = reader
        self._may_anneal = may_anneal
        self._least = work.least_workers
        self._listed_places = work.places
        for each in (work, work.unpinned()) if work.pins else (work,):
            listed = as_listed(each) if each.pins else self.best
            if self._take(each, listed.workers) or self._by_list(each):
                break

    @property
    def is_open(self) -> bool:
        """Whether more search could change the verdict, or keep the given starts."""
        return not (self.obstacles or self._keeps_starts) and _is_searchable(self.work)

    @property
    def doubt(self) -> int:
        """The number of the best schedule's workers that are not proven to be needed."""
        return len(self.best.rounds) - self._least if self.fits else 0

    def seek_verdict(self, effort: float, budget: Budget) -> None:
        """Searches with so much work: first with the given starts, and then without."""
        effort *= 1 if self._annealing and not self.work.pins else tuning.LONE_CP_SAT_FACTOR
        if self.work.pins and self._fit(self.work, effort, budget) is False:
            self.work = self.work.unpinned()
        if not self.fits and self._fit(self.work.unpinned(), effort, budget) is False:
            self.obstacles = self._reasons(self.work.unpinned(), effort, budget)

    def trim_crew(self, effort: float, budget: Budget) -> None:
        """Takes one worker after another out of a valid schedule, for as long as that succeeds."""
        while self.doubt and self._keeps_starts and not budget.stopped():
            fewer = self.work._replace(places=len(self.best.rounds) - 1)
            is_new, self._listed_places = fewer.places < self._listed_places, fewer.places
            found = (is_new and self._by_list(fewer)) or self._fit(fewer, effort, budget)
            if found is None:
                return
            if not found:
                self._least = fewer.places + 1

    @property
    def _keeps_starts(self) -> bool:
        return self.fits and self.work.pins.items() <= self.best.starts.items()

    @cached_property
    def _annealing(self) -> "StationAnnealing | None":
        return annealing_for(self.work) if self._may_anneal else None

    def _take(self, work: StationWork, workers: dict[int, int]) -> bool:
        """Says whether these workers and their order are valid, and keeps them if they are best."""
        if not self.obstacles and (valid := work.timed(workers)):
            self.best, self.fits = valid, True
            return True
        if not self.fits and (attempt := work.timing.earliest(workers)):
            self.best = min(attempt, self.best, key=self._faults)
        return False

    def _faults(self, attempt: Schedule) -> tuple[bool, bool, int]:
        """Ranks schedules that are not valid: by their workers, their joint starts and length."""
        return not self.work.allows(attempt.workers), bool(attempt.delays()), attempt.length

    def _by_list(self, work: StationWork) -> bool:
        return any(self._take(work, each.workers) for each in most_urgent_first(work))

    def _fit(self, work: StationWork, effort: float, budget: Budget) -> bool | None:
        """Whether the work has a schedule, which is then kept. None if that stays open."""
        if budget.stopped():
            return None
        if not work.pins and self._annealing:
            if found := self._annealing.search(work, list(self.best.starts), effort, budget):
                self.best, self.fits = found, True
                return True
            if effort < tuning.EFFORT_PER_ARC * _arcs(work):
                return None
            effort *= tuning.PROOF_SHARE
        least, found = _by_cp_sat(work, False, effort, budget)
        if found and self._take(work, found.workers):
            return True
        return False if least is None else None

    def _reasons(self, work: StationWork, effort: float, budget: Budget) -> list[Violation]:
        """Explains a station that is proven to have no schedule."""
        rounds = []
        # A worker who may still get more tasks proves nothing alone: a detour may be shorter.
        for bundle in work.bundles if work.timing.way and work.is_manned else ():
            tasks = [Assignment(task=task, worker=bundle.worker) for task in bundle.tasks]
            own = self._reader.read(work.station, tasks)._replace(
                time=work.time, copies=work.copies
            )
            least, found = _by_cp_sat(own, True, effort, budget)
            if least and least > work.time:
                rounds.append(obstacles.long_round(own, least, found))
        if rounds:
            return rounds
        least, found = _by_cp_sat(work, True, effort, budget)
        if least is not None:
            self.best = found or self.best
            return [obstacles.too_long(work, least, found)]
        unjoined = work._replace(timing=work.timing._replace(joints={}))
        if work.timing.joints and _by_cp_sat(unjoined, True, effort, budget)[1]:
            return [obstacles.never_together(work)]
        return [obstacles.no_sharing(work)]


def annealing_for(work: StationWork) -> "StationAnnealing | None":
    """The annealing of a station, if that suits its size and needs no wait for a compile."""
    if len(work.blocks) not in tuning.ANNEALED_BLOCKS or not kernels_are_compiled():
        return None
    from taktline.heuristics.station.annealing import StationAnnealing

    return StationAnnealing(work)


def _by_cp_sat(
    work: StationWork, may_overrun: bool, effort: float, budget: Budget
) -> tuple[int | None, Schedule | None]:
    """A bound on the length of a schedule, or None if there is none, and the shortest found."""
    if budget.stopped() or not _is_searchable(work):
        return 0, None
    from taktline.exact.cpsat.station_schedule import shortest_schedule

    effort = max(effort, tuning.LEAST_CP_SAT_EFFORT)
    least, workers = shortest_schedule(work, may_overrun, effort, budget.left())
    budget.spend(effort if least == 0 else 0)
    found = work.timing.earliest(workers) if workers else None
    return least, work.timing.shortest(found) if found and may_overrun else found


def _arcs(work: StationWork) -> int:
    """The size of CP-SAT's model: the pairs of blocks that may follow each other, by worker."""
    pairs = len(work.blocks) ** (2 if work.timing.way else 1)
    return int(pairs * (1 if work.is_manned else len(work.workers)))


def _is_searchable(work: StationWork) -> bool:
    return len(work.blocks) <= tuning.MOST_BLOCKS and _arcs(work) <= tuning.MOST_ARCS
