"""One search on the pool's workers. If its worker is lost, another goes on from the best so far."""

import json
import math
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from threading import Event

from taktline.model.errors import Fault, InputError
from taktline.model.options import Keywords
from taktline.server.errors import SearchFailedError
from taktline.server.monitoring import logs, metrics
from taktline.server.searches.resuming import continued, continued_sequence
from taktline.server.searches.stopwatch import Stopwatch
from taktline.server.workers.messages import Kind, WorkerMessage
from taktline.server.workers.pool import Pool, WorkerAttempt
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import Sequencing, SubmitJobRequest
from taktline.v1.solution_pb2 import Solution, StopReason
from taktline.wire.background import cut_short
from taktline.wire.options import options_of, seconds_allowed

MOST_ATTEMPTS = 5
POLL_SECONDS = 0.02
"""How often a search looks for a cancel."""
CANCEL_SECONDS = 0.8
"""A worker has so long to answer a cancel. `solve` takes up to 0.6 s, and the target is 1 s."""
OVERTIME_SECONDS = 15.0
"""A worker that is so far past its time limit is taken to hang."""


class _WorkerLostError(Exception):
    """A worker was lost in a search. The text is the server's own, and fit for the log."""


@dataclass
class Search:
    """A search with its best solution and its time so far, which outlast any one worker."""

    pool: Pool
    line: Line
    keywords: Keywords
    most_seconds: float
    """The server's limit, which also ends a search that has only a work limit."""
    job: str | None = None
    best: Solution | None = None
    clock: Stopwatch = field(default_factory=Stopwatch)
    sequencing: Sequencing | None = None
    """If this is given, the search is for a sequence, in place of a solve."""
    must_pause: Callable[[], bool] = lambda: False
    """When this returns true, the search stops as on a cancel, but can be run again."""
    is_paused: bool = False
    starts_over: bool = False
    """Whether to leave `best` out of the next attempt, which then takes the course of the first."""

    def run(self, on_incumbent: Callable[[Solution], None], cancel: Event) -> Solution:
        """Returns the final solution. Raises `SearchFailedError` if too many workers are lost."""
        self.is_paused = False
        for attempt in range(1, MOST_ATTEMPTS + 1):
            try:
                return self._attempt(on_incumbent, cancel)
            except _WorkerLostError as loss:
                cause = str(loss)
            metrics.LOST_WORKERS.inc()
            logs.warning("worker lost", job=self.job, attempt=attempt, cause=cause)
        raise SearchFailedError(f"the search lost {MOST_ATTEMPTS} workers. The last one {cause}.")

    def _attempt(self, on_incumbent: Callable[[Solution], None], cancel: Event) -> Solution:
        spent, earlier = self.clock.spent, self.best
        is_sequence = self.sequencing is not None
        join = continued_sequence if is_sequence else continued

        def read(message: WorkerMessage) -> Solution:
            solution = Solution.FromString(message.payload)
            return join(earlier, solution, spent) if spent or earlier else solution

        def tell(message: WorkerMessage) -> None:
            self.best = read(message)
            on_incumbent(self.best)

        last = None
        if not cancel.is_set() and spent < min(seconds_allowed(self.keywords), self.most_seconds):
            try:
                with closing(self.pool.begin(self._request(spent))) as attempt:
                    last = self._follow(attempt, tell, cancel)
            finally:
                self.clock.stop()

        why = StopReason.STOP_REASON_TIME_LIMIT
        if cancel.is_set() or self.is_paused:
            why = StopReason.STOP_REASON_CANCELLED
        if last is None:
            started = time.monotonic() - self.clock.spent
            return cut_short(self.line, self.best, why, started, is_sequence=is_sequence)
        self._raise_if_failed(last)
        solution = read(last)
        if solution.stop_reason == StopReason.STOP_REASON_CANCELLED:
            solution.stop_reason = why  # The worker cannot tell who stopped it.
        return solution

    def _request(self, spent: float) -> bytes:
        keywords, sequencing = self.keywords.copy(), self.sequencing
        if spent and (seconds := seconds_allowed(keywords)) < math.inf:
            keywords["time_limit"] = seconds - spent
        best = None if self.starts_over else self.best
        if sequencing is None:
            if best and best.HasField("balance"):
                keywords["start"] = best
        elif best and best.HasField("sequence"):
            sequencing = Sequencing(solution=best)
        options = options_of(keywords)
        request = SubmitJobRequest(line=self.line, options=options, sequence=sequencing)
        return request.SerializeToString()

    def _follow(
        self, attempt: WorkerAttempt, tell: Callable[[WorkerMessage], None], cancel: Event
    ) -> WorkerMessage | None:
        """The attempt's last message, or None if it was stopped and gave none in time."""
        seconds = seconds_allowed(self.keywords)
        overdue = self.most_seconds if seconds > self.most_seconds else seconds + OVERTIME_SECONDS
        give_up = math.inf
        while time.monotonic() < give_up:
            if message := attempt.next_message(POLL_SECONDS):
                if message.is_last:
                    return message
                if message.kind is Kind.STARTED:
                    self.clock.start()
                else:
                    tell(message)
            if give_up < math.inf:
                continue
            self.is_paused = self.clock.is_running and self.must_pause()
            if cancel.is_set() or self.is_paused or self.clock.spent > overdue:
                if not self.clock.is_running:
                    break
                give_up = time.monotonic() + CANCEL_SECONDS
                attempt.cancel()
        return None

    def _raise_if_failed(self, message: WorkerMessage) -> None:
        if message.kind is Kind.LOST:
            raise _WorkerLostError(message.payload.decode())
        if message.kind is Kind.REFUSED:
            raise InputError(Fault(*fault) for fault in json.loads(message.payload))
        if message.kind is Kind.FAILED:
            text, origin = json.loads(message.payload)
            logs.error("search failed", job=self.job, origin=origin)
            raise SearchFailedError(f"the search failed: {text}")
