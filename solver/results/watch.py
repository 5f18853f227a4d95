"""Follows a running search from the caller's thread, and always has a checked solution at hand."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from threading import Event
from time import monotonic

from taktline.model.budget import Budget
from taktline.model.errors import EngineKilledError
from taktline.model.merging import news_in
from taktline.solver.search.deadline import POLL, TooLateError
from taktline.solver.search.limits import SolveLimits
from taktline.v1.solution_pb2 import Solution

REST = 8
"""After a check, the search is left alone for this many times as long as the check took."""

Listener = Callable[[Solution], None]


@dataclass
class Watch:
    """Runs a search on another thread, and tells a listener of its results on this one."""

    update: Callable[[], Solution | None]
    """Returns the search's best result, checked, if that has changed since the last call."""
    limits: SolveLimits
    listener: Listener | None
    least_rest: float = 0.0
    """The fewest seconds between two updates."""
    _latest: Solution | None = None

    def follow(self, search: Callable[[Budget], None]) -> Solution | None:
        """The last result that was checked. The search ends early enough for the last check."""
        budget, abandoned = self.limits.budget, Event()
        ends, rested = budget.deadline, 0.0
        with ThreadPoolExecutor(1, "taktline") as pool, suppress(TooLateError):
            try:
                searching = pool.submit(search, budget.part(abandoned.is_set))
                while wait([searching], POLL if self._latest else POLL / 10).not_done:
                    self.limits.deadline.has_run_out()  # The grace counts from seeing a cancel.
                    if monotonic() >= rested and (seconds := self._catch_up()):
                        rested = monotonic() + max(REST * seconds, self.least_rest)
                        budget.deadline = min(budget.deadline, ends - seconds)
                try:
                    searching.result()
                except EngineKilledError as error:
                    self.limits.killed = str(error)
                self._catch_up()
            finally:
                abandoned.set()
        return self._latest

    def _catch_up(self) -> float:
        """Takes a new result and tells the listener any news. Returns how long its check took."""
        deadline, began = self.limits.deadline, monotonic()
        if not (solution := deadline.wait_for(self.update)):
            return 0.0
        seconds, deadline.owes_balance = monotonic() - began, False
        earlier, self._latest = self._latest, solution
        if self.listener and (not earlier or news_in(solution) != news_in(earlier)):
            self.listener(copy(solution))
            if deadline.has_run_out():
                deadline.renew()  # The caller took that time, and must not lose by it.
        return seconds
