"""Follows a running search from the caller's thread, and always has a checked balance at hand."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from time import monotonic

from taktline.model.budget import Budget
from taktline.model.names import Names
from taktline.solver.incumbent import Incumbent
from taktline.solver.patience import POLL, Patience
from taktline.solver.reporting import Reporter
from taktline.v1.solution_pb2 import Solution

REST = 8
"""After a check, the search is left alone for this many times as long as the check took."""


class Watch:
    def __init__(
        self,
        incumbent: Incumbent,
        names: Names,
        reporter: Reporter,
        patience: Patience,
        listener: Callable[[Solution], None] | None,
    ) -> None:
        self.checked: Solution | None = None
        self._incumbent = incumbent
        self._names = names
        self._reporter = reporter
        self._patience = patience
        self._listener = listener
        self._told = (0, 0)

    def follow(self, searching: Future[None], budget: Budget) -> None:
        """Returns once the search has ended and its best is checked, or raises TooLateError.

        It brings the budget's deadline forward, so that there is time left for that last check.
        """
        deadline, rested = budget.deadline, 0.0
        while wait([searching], POLL if self.checked else POLL / 10).not_done:
            self._patience.has_run_out()  # The grace counts from when a cancel is first seen.
            if monotonic() >= rested and (seconds := self._catch_up()):
                rested = monotonic() + REST * seconds
                budget.deadline = min(budget.deadline, deadline - seconds)
        searching.result()
        self._catch_up()

    def _catch_up(self) -> float:
        """Checks a new balance and tells the listener any news. Returns how long a check took."""
        best, seconds = self._incumbent.best, 0.0
        if not best:
            return seconds
        if not self.checked or best.workers < self.checked.workers:
            began = monotonic()
            self.checked = self._patience.wait_for(
                lambda: self._reporter.checked(best, self._names)
            )
            seconds = monotonic() - began
        news = best.workers, min(self._incumbent.bound, best.workers)
        if self._listener and news != self._told:
            self._told = news
            self._listener(self._reporter.with_balance(self.checked, news[1]))
            if self._patience.has_run_out():
                self._patience.renew()  # The caller took that time, and must not lose by it.
        return seconds
