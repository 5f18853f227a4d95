"""Follows a running search from the caller's thread, and always has a checked balance at hand."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from time import monotonic

from taktline.model.budget import Budget
from taktline.solver.incumbent import Find, Incumbent
from taktline.solver.patience import POLL, Patience
from taktline.solver.reporting import Reporter
from taktline.v1.solution_pb2 import Solution

REST = 8
"""After a check, the search is left alone for this many times as long as the check took."""


class Watch:
    def __init__(
        self,
        incumbent: Incumbent,
        reporter: Reporter,
        patience: Patience,
        listener: Callable[[Solution], None] | None,
    ) -> None:
        self._checked: tuple[Solution, Find] | None = None
        self._incumbent = incumbent
        self._reporter = reporter
        self._patience = patience
        self._listener = listener
        self._told: object = None

    def best(self) -> Solution | None:
        """The last balance that was checked, with the bounds as they stand."""
        return self._checked and self._reporter.with_status(*self._checked, self._incumbent)

    def follow(self, searching: Future[bool], budget: Budget) -> bool:
        """Returns what the search does once its best is checked, or raises TooLateError.

        It brings the budget's deadline forward, so that there is time left for that last check.
        """
        deadline, rested = budget.deadline, 0.0
        while wait([searching], POLL if self._checked else POLL / 10).not_done:
            self._patience.has_run_out()  # The grace counts from when a cancel is first seen.
            if monotonic() >= rested and (seconds := self._catch_up()):
                rested = monotonic() + REST * seconds
                budget.deadline = min(budget.deadline, deadline - seconds)
        result = searching.result()
        self._catch_up()
        return result

    def _catch_up(self) -> float:
        """Checks a new balance and tells the listener any news. Returns how long a check took."""
        incumbent, seconds = self._incumbent, 0.0
        if not (best := incumbent.best):
            return seconds
        if not self._checked or best is not self._checked[1]:
            if not self._checked:
                self._patience.wait_for(self._reporter.set_up)
            began = monotonic()
            self._checked = self._patience.wait_for(lambda: self._reporter.checked(best)), best
            seconds = monotonic() - began
            self._patience.owes_balance = False
        news = best.standing, min(incumbent.bound, best.workers), incumbent.cycle_bound
        if self._listener and news != self._told:
            self._told = news
            self._listener(self._reporter.with_status(*self._checked, incumbent))
            if self._patience.has_run_out():
                self._patience.renew()  # The caller took that time, and must not lose by it.
        return seconds
