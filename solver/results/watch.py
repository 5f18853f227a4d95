"""Follows a running search from the caller's thread, and always has a checked solution at hand."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from copy import copy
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


class Watch:
    """Runs a search on another thread, and tells a listener of its results on this one.

    `update` returns the search's best result, checked, if that has changed since the last call.
    It is called again no sooner than `least_rest` seconds after each result.
    """

    def __init__(
        self,
        update: Callable[[], Solution | None],
        limits: SolveLimits,
        listener: Listener | None,
        least_rest: float = 0.0,
    ) -> None:
        self._update, self._limits, self._listener = update, limits, listener
        self._least_rest, self._rested, self._ends = least_rest, 0.0, limits.budget.deadline
        self._latest: Solution | None = None

    def follow(self, search: Callable[[Budget], None]) -> Solution | None:
        """Runs the search, and returns its last result that was checked."""
        limits, abandoned = self._limits, Event()
        with ThreadPoolExecutor(1, "taktline") as pool, suppress(TooLateError):
            try:
                searching = pool.submit(search, limits.budget.part(abandoned.is_set))
                while wait([searching], POLL if self._latest else POLL / 10).not_done:
                    limits.deadline.has_run_out()  # The grace counts from seeing a cancel.
                    if monotonic() >= self._rested:
                        self.catch_up()
                try:
                    searching.result()
                except EngineKilledError as error:
                    limits.killed = str(error)
                self.catch_up()
            finally:
                abandoned.set()
        return self._latest

    def catch_up(self) -> None:
        """Takes any new result, tells the listener its news, and saves time for the last check."""
        budget, deadline, began = self._limits.budget, self._limits.deadline, monotonic()
        if not (solution := deadline.wait_for(self._update)):
            return
        seconds, deadline.owes_balance = monotonic() - began, False
        budget.deadline = min(budget.deadline, self._ends - seconds)
        earlier, self._latest = self._latest, solution
        if self._listener and (not earlier or news_in(solution) != news_in(earlier)):
            self._listener(copy(solution))
            if deadline.has_run_out():
                deadline.renew()  # The caller took that time, and must not lose by it.
        self._rested = monotonic() + max(REST * seconds, self._least_rest)
