"""A solve on a thread of its own, so that whoever shows or sends its results never holds it up."""

import threading
import time
from collections import deque
from collections.abc import Callable

from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

BACKLOG = 8
"""So many incumbents wait for a slow reader. Past that, the oldest give way."""


class BackgroundSolve:
    """Calls `solve(on_incumbent=…, cancel=…)` at once."""

    def __init__(self, solve: Callable[..., Solution], cancel: threading.Event) -> None:
        self.started = time.monotonic()
        self.best: Solution | None = None
        """The newest incumbent, read or not."""
        self._unread: deque[Solution] = deque(maxlen=BACKLOG)
        self._outcome: Solution | BaseException | None = None
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._run, args=(solve, cancel), name="solve")
        self._thread.start()

    @property
    def finished(self) -> bool:
        """Whether the solve has ended, and all its incumbents have been read."""
        with self._changed:
            return self._outcome is not None and not self._unread

    def next_incumbent(self, timeout: float) -> Solution | None:
        """The next incumbent, or None if the time runs out or the solve ends first."""
        with self._changed:
            self._changed.wait_for(lambda: self._unread or self._outcome is not None, timeout)
            return self._unread.popleft() if self._unread else None

    def result(self) -> Solution:
        """Waits for what the solve returns or raises."""
        self._thread.join()
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        assert self._outcome is not None
        return self._outcome

    def _run(self, solve: Callable[..., Solution], cancel: threading.Event) -> None:
        outcome: Solution | BaseException
        try:
            outcome = solve(on_incumbent=self._offer, cancel=cancel)
        except BaseException as error:
            outcome = error
        with self._changed:
            self._outcome = outcome
            self._changed.notify_all()

    def _offer(self, incumbent: Solution) -> None:
        with self._changed:
            self.best = incumbent
            self._unread.append(incumbent)
            self._changed.notify_all()


def cut_short(
    line: Line,
    best: Solution | None,
    reason: StopReason.ValueType,
    started: float,
    *,
    is_sequence: bool = False,
) -> Solution:
    """A final solution from the last incumbent, where the search's own cannot be waited for."""
    solution = Solution(cycle_time=line.cycle_time)
    if best is None:
        solution.status = SolveStatus.SOLVE_STATUS_UNKNOWN
        sought = "sequence" if is_sequence else "balance"
        solution.explanation = f"the search was stopped before it found a {sought}"
    else:
        solution.CopyFrom(best)
    solution.stop_reason = reason
    solution.elapsed.FromNanoseconds(int((time.monotonic() - started) * 1e9))
    return solution
