"""Follows a running search from the caller's thread, and always has a checked balance at hand."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Event
from time import monotonic

from taktline.model.budget import Budget
from taktline.model.errors import EngineKilledError
from taktline.solver.request.compile import Request
from taktline.solver.results.reporter import Reporter
from taktline.solver.search.deadline import POLL, TooLateError
from taktline.solver.search.incumbent import FoundPlan, Incumbent
from taktline.solver.search.limits import SolveLimits
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

REST = 8
"""After a check, the search is left alone for this many times as long as the check took."""


Listener = Callable[[Solution], None]
Stages = Callable[[Request, Incumbent, Budget], None]


class Watch:
    """Runs a search on another thread, and checks and tells its incumbents on this one."""

    def __init__(
        self,
        incumbent: Incumbent,
        reporter: Reporter,
        limits: SolveLimits,
        listener: Listener | None,
    ) -> None:
        self._checked: tuple[Solution, FoundPlan] | None = None
        self._incumbent = incumbent
        self._reporter = reporter
        self._limits = limits
        self._deadline = limits.deadline
        self._listener = listener
        self._told: object = None

    def follow(self, search: Stages, request: Request) -> Solution | None:
        """The last balance that was checked, with the bounds as they stand when the search ends."""
        limits, abandoned = self._limits, Event()
        self._deadline.owes_balance = self._incumbent.best is not None
        with ThreadPoolExecutor(1, "taktline") as pool, suppress(TooLateError):
            try:
                budget = limits.budget.part(abandoned.is_set)
                self._wait_for(pool.submit(search, request, self._incumbent, budget))
            finally:
                abandoned.set()
        if not self._checked:
            return None
        solution = self._reporter.with_status(*self._checked, self._incumbent)
        self._reporter.complete(solution)
        proven = solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
        solution.stop_reason = StopReason.STOP_REASON_PROOF if proven else limits.stop_reason()
        solution.explanation = limits.killed
        return solution

    def _wait_for(self, searching: Future[None]) -> None:
        """Checks incumbents until the search ends, which it has end in time for the last check."""
        limits, budget = self._limits, self._limits.budget
        ends, rested = budget.deadline, 0.0
        while wait([searching], POLL if self._checked else POLL / 10).not_done:
            self._deadline.has_run_out()  # The grace counts from when a cancel is first seen.
            if monotonic() >= rested and (seconds := self._catch_up()):
                rested = monotonic() + REST * seconds
                budget.deadline = min(budget.deadline, ends - seconds)
        try:
            searching.result()
        except EngineKilledError as error:
            limits.killed = str(error)
        self._catch_up()

    def _catch_up(self) -> float:
        """Checks a new balance and tells the listener any news. Returns how long a check took."""
        incumbent, seconds = self._incumbent, 0.0
        if not (best := incumbent.best):
            return seconds
        if not self._checked or best is not self._checked[1]:
            began = monotonic()
            self._checked = self._deadline.wait_for(self._reporter.checked, best), best
            seconds = monotonic() - began
            self._deadline.owes_balance = False
        news = best.rank, min(incumbent.bound, best.workers), incumbent.cycle_bound
        costs = best.sequence and best.sequence.costs
        if self._listener and (news, costs) != self._told:
            self._told = news, costs
            self._listener(self._reporter.with_status(*self._checked, incumbent))
            if self._deadline.has_run_out():
                self._deadline.renew()  # The caller took that time, and must not lose by it.
        return seconds
