"""When a solve must end, and why it did."""

from math import inf
from threading import Event
from time import monotonic

from google.protobuf.duration_pb2 import Duration

from taktline.model.budget import Budget
from taktline.model.options import Options
from taktline.solver.search.deadline import Deadline
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

UNUSED_SHARE = 0.05
"""With this share left, a search has reached its limit. So little is not worth a new start."""


class SolveLimits:
    """One solve's clock, which starts now. Engines draw on `budget`, and steps on `deadline`.

    The seconds that were `used` before count against the limit.
    """

    def __init__(self, options: Options, cancel: Event, used: float = 0.0) -> None:
        self._began = monotonic() - used
        ends = self._began + options.seconds
        self.budget = Budget(ends, options.work_limit or inf, cancel.is_set)
        self.deadline = Deadline(ends, cancel)
        self.deadline.owes_balance = options.start is not None or options.current is not None
        self.killed = ""
        """How an engine's process was killed, if one was."""
        self._cancel = cancel
        self._whole = min(options.seconds, self.budget.work_limit)

    def elapsed(self, moment: float | None = None) -> Duration:
        """The time from the start of the solve to a moment, or to now."""
        seconds, nanos = divmod(int(((moment or monotonic()) - self._began) * 1e9), 10**9)
        return Duration(seconds=seconds, nanos=nanos)

    def ended(self, solution: Solution) -> Solution:
        """Gives a search's last result the reason why the search stopped, and its time."""
        is_proven = solution.status == SolveStatus.SOLVE_STATUS_OPTIMAL
        solution.stop_reason = StopReason.STOP_REASON_PROOF if is_proven else self.stop_reason()
        solution.explanation = self.killed
        solution.elapsed.CopyFrom(self.elapsed())
        return solution

    def stop_reason(self) -> StopReason.ValueType:
        """Why the search stopped, given that it has no proof."""
        budget = self.budget
        if self.killed:
            return StopReason.STOP_REASON_ENGINE_KILLED
        if self._cancel.is_set():
            return StopReason.STOP_REASON_CANCELLED
        if budget.left() > UNUSED_SHARE * self._whole:
            return StopReason.STOP_REASON_EXHAUSTED
        if budget.work_limit - budget.work < budget.deadline - monotonic():
            return StopReason.STOP_REASON_WORK_LIMIT
        return StopReason.STOP_REASON_TIME_LIMIT
