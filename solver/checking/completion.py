"""Fills in the times and workers that a balance leaves out."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from taktline.model.budget import Budget
from taktline.model.rules import RULES
from taktline.model.rules.base import Scope
from taktline.model.timetable import Timetable, exact
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.solver.checking import tuning
from taktline.solver.checking.floor_reader import FloorReader
from taktline.solver.checking.floor_search import FloorSearch
from taktline.solver.checking.station_search import StationSearch
from taktline.solver.checking.work_reader import offsets
from taktline.v1.solution_pb2 import Assignment, Balance, CheckResult, Rule, Solution, Violation

_Search = StationSearch | FloorSearch
_SCOPES = {rule.kind: rule.scope for rule in RULES}


def is_complete(balance: Balance) -> bool:
    """Whether every assignment has its worker, its start and its end."""
    return all(
        each.worker and each.HasField("start") and each.HasField("end")
        for each in balance.assignments
    )


class Completion:
    """`solution` is a copy of the given one, with all filled in that the line knows of.

    Its assignments keep their order, but for a worker's tasks of no time that share a start: on a
    line with walks or setups, those are listed in the order of work.
    """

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
        reader = FloorReader(line, balance)
        self._searches = {
            station: _search(reader, station, tasks, budget)
            for station, tasks in self._unfinished(balance).items()
        }
        _settle(list(self._searches.values()), budget)
        for search in self._searches.values():
            self._write_down(search)
            if not search.work.is_manned:
                self.solution.workers = 0  # The count is then ours, and no claim of the balance.
        if line.has_transitions:
            self._list_in_order_of_work()

    @property
    def has_chosen_rounds(self) -> bool:
        """Whether some worker's time rests on a choice that another search may make otherwise."""
        return any(
            self._line.has_transitions or not search.work.is_manned
            for search in self._searches.values()
        )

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
        undecided = []
        for station, search in self._searches.items():
            violations += search.violations()
            if not (search.fits or search.violations()):
                undecided.append(station)
        return CheckResult(
            valid=not (violations or undecided),
            workers=plain.workers,
            violations=violations,
            scheduled=self.solution.balance,
            undecided_stations=undecided,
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
        search = self._searches[station]
        if violation.rule == Rule.RULE_SIMULTANEOUS:
            given = (bundle for bundle in search.work.bundles if violation.tasks[0] in bundle.tasks)
            return violation.tasks[1] not in next(given).tasks
        if violation.rule == Rule.RULE_PLACES and not violation.worker:
            return sum(bool(bundle.worker) for bundle in search.work.bundles) <= search.work.places
        return scope is Scope.WORKERS and bool(search.best.clashes)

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

    def _unfinished(self, balance: Timetable) -> dict[str, list[str]]:
        """The tasks of each station where one of them lacks a start or a worker."""
        tasks, unfinished = defaultdict(list), set()
        for task, (station, worker) in balance.seat.items():
            tasks[station].append(task)
            if not (worker and self._assignment[task].HasField("start")):
                unfinished.add(station)
        return {station: own for station, own in tasks.items() if station in unfinished}

    def _write_down(self, search: _Search) -> None:
        """A start that stays keeps its end, and a time that is no number stays: both are judged."""
        for job, begin in zip(search.work.jobs, search.best.starts, strict=True):
            for task, offset in zip(job.tasks, offsets(self._line, job.tasks), strict=True):
                each, start = self._assignment[task], begin + offset
                each.worker = search.best.workers[job.bundle]
                if not each.HasField("start") or exact(each.start) not in (start, None):
                    each.start, each.end = number(start), number(start + self._line.duration[task])

    def _list_in_order_of_work(self) -> None:
        ties = defaultdict(list)
        for search in self._searches.values():
            for job in search.best.order if isinstance(search, FloorSearch) else ():
                for task in search.work.jobs[job].tasks:
                    each = self._assignment[task]
                    ties[each.station, each.worker, each.start, each.end].append(task)
        row = {task: row for row, task in enumerate(self._assignment)}
        for tasks in (tasks for tasks in ties.values() if len(tasks) > 1):
            slots = [self._assignment[task] for task in sorted(tasks, key=row.__getitem__)]
            for slot, task in zip(slots, tasks, strict=True):
                slot.task = task
                self._assignment[task] = slot


def _search(reader: FloorReader, station: str, tasks: list[str], budget: Budget) -> _Search:
    floor = reader.read(station, tasks)
    if not (floor.ways or floor.joints or floor.reach or floor.copies > 1):
        return StationSearch(floor.work, budget)
    row = {task: row for row, task in enumerate(tasks)}
    listing = [row[job.tasks[0]] for job in floor.work.jobs]
    return FloorSearch(floor, listing, partial(reader.read, station), budget)


def _settle(searches: Sequence[_Search], budget: Budget) -> None:
    """Searches all stations in turn, until each has a schedule or a reason, or the budget ends."""
    effort = tuning.FIRST_EFFORT
    while (pending := [each for each in searches if each.is_open]) and not budget.stopped():
        for search in pending:
            search.deepen(effort)
        effort *= 3
    for search in searches:
        search.trim_crew()
