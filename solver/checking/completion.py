"""Fills in the times and workers that a balance leaves out."""

from collections import defaultdict

from taktline.model.budget import Budget
from taktline.model.rules import RULES
from taktline.model.rules.base import Scope
from taktline.model.timetable import Timetable, exact
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.solver.checking.station_search import StationSearch, settle
from taktline.solver.checking.work_reader import WorkReader
from taktline.v1.solution_pb2 import Assignment, Balance, CheckResult, Rule, Solution, Violation

_SCOPES = {rule.kind: rule.scope for rule in RULES}


def is_complete(balance: Balance) -> bool:
    """Whether every assignment has its worker, its start and its end."""
    return all(
        each.worker and each.HasField("start") and each.HasField("end")
        for each in balance.assignments
    )


class Completion:
    """`solution` is a copy of the given one, with all filled in that the line knows of."""

    def __init__(self, line: ValidLine, given: Solution, budget: Budget) -> None:
        self._line = line
        self.solution = Solution(
            cycle_time=given.cycle_time, workers=given.workers, balance=given.balance
        )
        self._assignment: dict[str, Assignment] = {}
        for each in self.solution.balance.assignments:
            if each.task in line.duration and each.task not in self._assignment:
                self._assignment[each.task] = each
                self._fill_in_what_follows(each)

        balance = Timetable(line, self.solution)
        reader = WorkReader(line, balance)
        works = [reader.read(*station) for station in self._unfinished(balance).items()]
        self._searches = {search.work.station: search for search in settle(works, budget)}
        for search in self._searches.values():
            self._write_down(search)
            if not search.work.is_manned:
                self.solution.workers = 0  # The count is then ours, and no claim of the balance.

    def verdict(self, plain: CheckResult) -> CheckResult:
        """The checker's on `solution`, with causes in place of the faults of what was made up."""
        failed = {station for station, search in self._searches.items() if not search.fits}
        makeshift = failed | {
            self._assignment[task].station
            for each in plain.violations
            if each.rule == Rule.RULE_ADJACENT
            for task in each.tasks
        }.intersection(self._searches)
        violations = [each for each in plain.violations if not self._is_ours(each, makeshift)]
        for search in self._searches.values():
            violations += search.violations()
        return CheckResult(
            valid=not violations,
            workers=plain.workers,
            violations=violations,
            scheduled=self.solution.balance,
        )

    def _is_ours(self, violation: Violation, makeshift: set[str]) -> bool:
        station = violation.station
        if station not in makeshift:
            return False
        if (scope := _SCOPES.get(violation.rule)) is Scope.TIMES:
            return all(self._assignment[task].station == station for task in violation.tasks)
        search = self._searches[station]
        return scope is Scope.WORKERS and bool(search.best.clashes)

    def _fill_in_what_follows(self, each: Assignment) -> None:
        duration = self._line.duration[each.task]
        if not each.worker and self._line.places(each.station) == 1:
            each.worker = 1
        if each.HasField("start") and not each.HasField("end"):
            if (start := exact(each.start)) is not None:
                each.end = number(start + duration)
        elif each.HasField("end") and not each.HasField("start"):
            end = exact(each.end)
            each.start = each.end if end is None else number(end - duration)

    def _unfinished(self, balance: Timetable) -> dict[str, list[str]]:
        """The tasks of each station where one of them lacks a start or a worker."""
        tasks, unfinished = defaultdict(list), set()
        for task, (station, worker) in balance.seat.items():
            tasks[station].append(task)
            if not (worker and self._assignment[task].HasField("start")):
                unfinished.add(station)
        return {station: own for station, own in tasks.items() if station in unfinished}

    def _write_down(self, search: StationSearch) -> None:
        """A start that stays keeps its end, and a time that is no number stays: both are judged."""
        for job, start in zip(search.work.jobs, search.best.starts, strict=True):
            for task in job.tasks:
                each, end = self._assignment[task], start + self._line.duration[task]
                each.worker = search.best.workers[job.bundle]
                if not each.HasField("start") or exact(each.start) not in (start, None):
                    each.start, each.end = number(start), number(end)
                start = end
