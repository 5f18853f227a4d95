"""Turns the state of a search into `Solution` messages. No balance leaves unchecked."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property

from taktline.model.aims.overload import OVERLOAD
from taktline.model.checker import Checker
from taktline.model.orders.notes import order_notes
from taktline.model.problem import Plan
from taktline.model.sequences.checker import SequenceChecker
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.solver.garbage import collection_paused
from taktline.solver.request.compile import Given, Request
from taktline.solver.results.near_miss import judged_near_miss
from taktline.solver.results.sequences import checked_sequence, unsearched_sequence
from taktline.solver.results.worker_loads import WorkerLoads
from taktline.solver.search.incumbent import FoundPlan, Incumbent, ProgressStep
from taktline.solver.search.limits import SolveLimits
from taktline.v1.solution_pb2 import Balance, Milestone, NearMiss, Solution, SolveStatus


class Reporter:
    """Puts plans in the user's terms, and holds each to the line and to the request."""

    def __init__(self, given: Given, request: Request, limits: SolveLimits) -> None:
        self._line = given.line
        self._changes = given.changes
        self._request = request
        self._limits = limits
        self._checker = Checker(given.line)
        self._checked: tuple[FoundPlan, Solution] | None = None
        self._bounds: tuple[int, int] | None = None

    def update(self, incumbent: Incumbent) -> Solution | None:
        """The incumbent as a checked solution, if it has a plan and is not as it was before."""
        best, bounds = incumbent.best, (incumbent.bound, incumbent.cycle_bound)
        if not best:
            return None
        if not self._checked or best is not self._checked[0]:
            self._checked = best, self.checked(best)
        elif bounds == self._bounds:
            return None
        self._bounds = bounds
        return self._with_status(*self._checked, incumbent)

    def is_valid(self, plan: Plan, cycle: int = 0) -> bool:
        """Whether the plan keeps the line's rules and all that the request adds to them.

        A `cycle`, in the problem's units, takes the place of the line's.
        """
        cycle_time = self._cycle_time(cycle)
        line = self._line_at(cycle_time)
        solution = Solution(balance=self._numbered(plan))
        return not any(self._breaches(line, Timetable(line, solution)))

    @collection_paused()
    def checked(self, find: FoundPlan) -> Solution:
        """The find in the user's terms. This is the slow part, and it leaves the status open."""
        cycle_time = self._cycle_time(find.rank.cycle)
        solution = Solution(
            workers=find.plan.workers,
            extra_workers=find.plan.workers - find.workers,
            balance=self._balance(find.plan, cycle_time, keeps_order=bool(find.sequence)),
            notes=self._notes,
            engine=find.engine,
            found_after=self._limits.elapsed(find.moment),
        )
        line = self._line_at(cycle_time)
        timetable = Timetable(line, solution)
        for breach in self._breaches(line, timetable):
            raise AssertionError(f"Taktline made an invalid balance: {breach}")
        solution.cycle_time = cycle_time
        solution.station_copies.update(timetable.copies)
        if find.sequence:
            checker = SequenceChecker(line, solution.balance)
            solution.sequence.CopyFrom(checked_sequence(line, checker, find.sequence))
        if self._changes:
            solution.rebalancing.CopyFrom(self._changes.to(solution.balance))
        solution.worker_loads.extend(self._loads.of(timetable))
        return solution

    @collection_paused()
    def near_miss(self, broken: Plan) -> NearMiss | None:
        """A broken plan in the user's terms. None if it breaks the request, or nothing at all."""
        balance = self._numbered(broken)
        if self._request.current and any(self._request.current.breaches(balance)):
            return None
        near_miss = judged_near_miss(self._line, balance)
        return near_miss if near_miss.stations else None

    def complete(self, final: Solution) -> None:
        """Gives the orders as listed to a search that was to find a sequence, and ended before."""
        if OVERLOAD in self._request.goal.aims and not final.HasField("sequence"):
            line = self._line_at(final.cycle_time)
            checker = SequenceChecker(line, final.balance)
            final.sequence.CopyFrom(unsearched_sequence(checker, line.book.listed))

    def _with_status(self, find: FoundPlan, checked: Solution, incumbent: Incumbent) -> Solution:
        """A checked solution, with the bounds and the progress as they stand now."""
        solution = copy(checked)
        solution.lower_bound = incumbent.bound_for(find)
        proven = solution.lower_bound == solution.workers
        if cycle := find.rank.cycle:
            solution.cycle_time_bound = self._cycle_time(min(incumbent.cycle_bound, cycle))
            proven = incumbent.cycle_bound >= cycle
        solution.status = (
            SolveStatus.SOLVE_STATUS_OPTIMAL if proven else SolveStatus.SOLVE_STATUS_FEASIBLE
        )
        # The search may have moved on, and a step that only saves moves would not show.
        steps = [step for step in incumbent.steps[:] if step.rank >= find.rank]
        shown = {(step.rank[:2], step.bound): step for step in reversed(steps)}
        solution.progress.extend(map(self._milestone, reversed(shown.values())))
        solution.elapsed.CopyFrom(self._limits.elapsed())
        return solution

    @cached_property
    def _loads(self) -> WorkerLoads:
        return WorkerLoads(self._line)

    @cached_property
    def _notes(self) -> list[str]:
        return list(map(str, order_notes(self._line.message)))

    def _line_at(self, cycle_time: float) -> ValidLine:
        return self._line.with_cycle(cycle_time) if self._request.crew else self._line

    def _breaches(self, line: ValidLine, balance: Timetable) -> Iterator[str]:
        request, solution = self._request, balance.solution
        checker = Checker(line) if request.crew else self._checker
        yield from (breach.message for _, breach in checker.breaches(balance))
        if request.current:
            yield from request.current.breaches(solution.balance)
        if request.crew and balance.workers > request.crew:
            yield f"it has {balance.workers} workers, but the crew is {request.crew}."
        if solution.extra_workers > request.extra_workers:
            yield f"it has {solution.extra_workers} extra workers, of {request.extra_workers}."

    def _balance(self, plan: Plan, cycle_time: float, keeps_order: bool = False) -> Balance:
        request, balance = self._request, self._numbered(plan)
        if not self._changes:
            return balance
        if request.crew and (self._line.has_transitions or self._line.most_copies > 1):
            return balance  # Today's times were checked against another cycle.
        if keeps_order and self._line.has_transitions:
            return balance  # In today's order of work, the walks would not be those costed.
        return self._changes.with_old_times(balance, cycle_time)

    def _numbered(self, plan: Plan) -> Balance:
        """The plan as a balance, whose workers keep today's numbers if there is a current one."""
        request = self._request
        if self._changes:
            plan = request.goal.today.aligned(plan, request.problem)
        return request.names.balance(plan)

    def _cycle_time(self, cycle: int) -> float:
        unit = self._request.names.time_unit
        return number(cycle * unit) if cycle else self._line.message.cycle_time

    def _milestone(self, step: ProgressStep) -> Milestone:
        return Milestone(
            elapsed=self._limits.elapsed(step.moment),
            workers=step.rank.workers,
            lower_bound=step.bound,
            engine=step.engine,
            cycle_time=self._cycle_time(step.rank.cycle),
        )
