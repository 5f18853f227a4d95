"""Keeps a solve prompt on very large lines, where one step of plain Python can take seconds."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from math import inf
from threading import Event, Thread
from time import monotonic
from typing import TypeVar, TypeVarTuple

from taktline.solver.search import tuning

Arguments = TypeVarTuple("Arguments")
StepResult = TypeVar("StepResult")

POLL = 0.02
"""Seconds between two looks at the deadline."""


class TooLateError(Exception):
    """The caller must have an answer now."""


class Deadline:
    """Waits for steps that cannot be interrupted, until shortly after a time or a cancel."""

    def __init__(self, deadline: float, cancel: Event) -> None:
        self._deadline = deadline
        self._cancel = cancel
        self._cancelled_at = inf
        self._renewed_at = -inf
        self.owes_balance = False
        """While the caller's own balance may be the answer, only a cancel cuts a step short."""

    def wait_for(
        self, step: Callable[[*Arguments], StepResult], *arguments: *Arguments
    ) -> StepResult:
        """Runs a step on a thread of its own. Abandons it with TooLateError if time runs out."""
        outcome: Future[StepResult] = Future()

        def run() -> None:
            try:
                outcome.set_result(step(*arguments))
            except BaseException as error:
                outcome.set_exception(error)

        Thread(target=run, name="taktline", daemon=True).start()
        while wait([outcome], POLL).not_done:
            if self.has_run_out():
                raise TooLateError
        return outcome.result()

    def has_run_out(self) -> bool:
        """Whether the grace after the deadline, the cancel or the last renewal is over."""
        if self._cancel.is_set():
            self._cancelled_at = min(self._cancelled_at, monotonic())
        deadline = min(inf if self.owes_balance else self._deadline, self._cancelled_at)
        return monotonic() > max(deadline, self._renewed_at) + tuning.GRACE

    def renew(self) -> None:
        """Starts the grace again, so that one more short step can finish."""
        self._renewed_at = monotonic()
