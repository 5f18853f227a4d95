"""Fills in the times and workers that a balance leaves out."""

from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import NamedTuple

from taktline.model.budget import Budget
from taktline.model.rules import RULES
from taktline.model.rules.base import Scope
from taktline.model.timetable import exact
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.solver.checking import tuning
from taktline.solver.checking.implied import number_the_people, turn_back
from taktline.solver.checking.station_search import StationSearch
from taktline.solver.checking.work_reader import WorkReader
from taktline.v1.solution_pb2 import Assignment, Balance, CheckResult, Rule, Solution, Violation

_SCOPES = {rule.kind: rule.scope for rule in RULES}


class CompletionLimits(NamedTuple):
    """What the search for missing times and workers may use."""

    for_verdict: Budget
    """For finding each station a schedule, or the proof that it has none."""
    for_crews: Budget
    """For doing with fewer workers at the stations that leave them open, after one short try."""
    threads: int = 1
    is_solving: bool = False
    """A solve anneals stations whose workers are given too, and spends little on a broken start."""


def is_complete(balance: Balance) -> bool:
    """Whether every assignment has its worker, its start and its end."""
    return all(
        each.worker and each.HasField("start") and each.HasField("end")
        for each in balance.assignments
    )


class Completion:
    """Completes a balance. `solution` is a copy of the given one, with all filled in.

    Its assignments keep their order, but for a worker's tasks of no time that share a start: on a
    line with walks or setups, those are listed in the order of work.
    """

    def __init__(self, line: ValidLine, given: Solution, limits: CompletionLimits) -> None:
        self.solution = Solution(
            cycle_time=given.cycle_time, workers=given.workers, balance=given.balance
        )
        self._assignment: dict[str, Assignment] = {}
        for each in self.solution.balance.assignments:
            if each.task in line.duration and each.task not in self._assignment:
                self._assignment[each.task] = each
        number_the_people(line, self._assignment.values())
        turn_back(line, self._assignment)
        self._line = line = line.under(self._assignment.values())
        for each in self._assignment.values():
            self._fill_in_what_follows(each)
        self._row = {task: row for row, task in enumerate(self._assignment)}

        crew_effort = max(tuning.FIRST_EFFORT, tuning.CREW_EFFORT_SHARE * limits.for_crews.left())
        reader = WorkReader(line)
        works = (reader.read(station, own) for station, own in self._unfinished().items())
        self._searches = {
            work.station: StationSearch(work, reader, limits.is_solving or not work.is_manned)
            for work in works
        }
        _settle(list(self._searches.values()), limits, crew_effort)
        for search in self._searches.values():
            self._write_down(list(reader.write(search.work, search.best)))
            if not search.work.is_manned:
                self.solution.workers = 0  # The count is then ours, and no claim of the balance.

    @property
    def has_chosen_rounds(self) -> bool:
        """Whether some worker's time rests on a choice that another search may make otherwise."""
        return any(
            self._line.has_transitions or not search.work.is_manned
            for search in self._searches.values()
        )

    def verdict(self, plain: CheckResult) -> CheckResult:
        """The checker's result on `solution`, with causes in place of the faults of our own."""
        failed = {station for station, search in self._searches.items() if not search.fits}
        makeshift = failed | {
            self._assignment[task].station
            for each in plain.violations
            if each.rule == Rule.RULE_ADJACENT
            for task in each.tasks
        }.intersection(self._searches)
        violations = [each for each in plain.violations if not self._is_ours(each, makeshift)]
        searches = self._searches.values()
        return CheckResult(
            workers=plain.workers,
            lower_bound=plain.workers - sum(each.doubt * each.work.copies for each in searches),
            violations=violations + [why for each in searches for why in each.obstacles],
            scheduled=self.solution.balance,
            undecided_stations=[
                each.work.station for each in searches if not (each.fits or each.obstacles)
            ],
        )

    def _is_ours(self, violation: Violation, makeshift: set[str]) -> bool:
        station = violation.station
        if station not in makeshift:
            return False
        if (scope := _SCOPES.get(violation.rule)) is Scope.TIMES:
            return all(self._assignment[task].station == station for task in violation.tasks)
        # Of this rule's faults, one that names a station and no worker is about the starts.
        if violation.rule == Rule.RULE_SIMULTANEOUS and not violation.worker:
            return True
        work, best = self._searches[station].work, self._searches[station].best
        if violation.rule == Rule.RULE_SIMULTANEOUS:
            given = (bundle for bundle in work.bundles if violation.tasks[0] in bundle.tasks)
            return violation.tasks[1] not in next(given).tasks
        if violation.rule == Rule.RULE_PLACES and not violation.worker:
            return sum(bool(each.worker) for each in work.bundles) <= self._line.places(station)
        return scope is Scope.WORKERS and not work.allows(best.workers)

    def _fill_in_what_follows(self, each: Assignment) -> None:
        duration = self._line.duration[each.task]
        if not each.worker and self._line.highest_worker(each.station) == 1:
            each.worker = 1
        if each.HasField("start") and not each.HasField("end"):
            if (start := exact(each.start)) is not None:
                each.end = number(start + duration)
        elif each.HasField("end") and not each.HasField("start"):
            end = exact(each.end)
            each.start = each.end if end is None else number(end - duration)

    def _unfinished(self) -> dict[str, list[Assignment]]:
        """The assignments of each station of the line where one lacks a start or a worker."""
        stations = defaultdict(list)
        for each in self._assignment.values():
            stations[each.station].append(each)
        return {
            station: own
            for station, own in stations.items()
            if self._line.position(station) is not None
            and not all(each.worker and each.HasField("start") for each in own)
        }

    def _write_down(self, found: list[Assignment]) -> None:
        """A start that stays keeps its end, and a time that is no number stays: both are judged."""
        ties = defaultdict(list)
        for new in found:
            each = self._assignment[new.task]
            each.worker = new.worker
            if not each.HasField("start") or exact(each.start) not in (exact(new.start), None):
                each.start, each.end = new.start, new.end
            ties[each.worker, each.start, each.end].append(each.task)
        for tasks in ties.values() if self._line.has_transitions else ():
            slots = [self._assignment[task] for task in sorted(tasks, key=self._row.__getitem__)]
            for slot, task in zip(slots, tasks, strict=True):
                slot.task, slot.return_leg = task, task in self._line.returning
                self._assignment[task] = slot


def _settle(searches: list[StationSearch], limits: CompletionLimits, most: float) -> None:
    """Searches the stations in rounds of growing effort, so that a hard one holds up no other.

    A round seeks verdicts first, and then fewer workers while its effort is at most `most`.
    """
    effort = tuning.FIRST_EFFORT
    with ThreadPoolExecutor(limits.threads) as pool:

        def run(step: Callable[..., None], chosen: list[StationSearch], budget: Budget) -> bool:
            if not chosen or budget.stopped():
                return False
            list(pool.map(step, chosen, repeat(effort), repeat(budget)))
            return True

        while True:
            is_lost = limits.is_solving and any(each.obstacles for each in searches)
            has_effort = not is_lost or effort <= tuning.MOST_EFFORT_ONCE_INVALID
            unsettled = [each for each in searches if each.is_open and has_effort]
            has_tried = run(StationSearch.seek_verdict, unsettled, limits.for_verdict)
            # A solve that must wait for verdicts in any case saves workers meanwhile.
            must_wait = not is_lost and any(each.is_open for each in unsettled)
            is_first = effort == tuning.FIRST_EFFORT
            budget = limits.for_verdict if must_wait or is_first else limits.for_crews
            doubtful = [each for each in searches if each.doubt and effort <= most]
            if not (run(StationSearch.trim_crew, doubtful, budget) or has_tried):
                return
            effort *= tuning.EFFORT_GROWTH
