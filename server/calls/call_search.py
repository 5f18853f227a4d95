"""The search of one call: its turns in the queue, and its answer within the deadline."""

import threading
import time
from collections.abc import Callable, Iterator
from functools import partial

from taktline.server.calls.deadline import CallDeadline
from taktline.server.calls.validation import SearchRequest, answer_entries, sequencing_of
from taktline.server.errors import QueueTimeoutError, StoppingError
from taktline.server.monitoring import logs
from taktline.server.searches.resources import Resources
from taktline.server.searches.search import Search
from taktline.server.searches.waiting import Ticket
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason
from taktline.wire.background import BackgroundSolve, cut_short
from taktline.wire.options import seconds_allowed

WATCH_SECONDS = 0.05
"""How often a call looks at its deadline, and at whether the server is stopping."""
MOST_SHORT_ENTRIES = 5000
"""A call on a spare worker has at most so many tasks and workpieces, so it gives way quickly."""
LEAST_SEARCH_SECONDS = 0.5
"""A search that has had less time than this, and has found nothing, has not really started."""


class CallSearch:
    """Searches on a thread of its own, so that a slow reader keeps no worker."""

    def __init__(
        self, resources: Resources, owner: str, request: SearchRequest, deadline: CallDeadline
    ) -> None:
        self._resources = resources
        self._owner = owner
        self._request = request
        self._deadline = deadline
        self._began = time.monotonic()
        self._is_ended_by_deadline = False
        self._search = Search(
            resources.pool,
            request.line,
            {},
            resources.limits.seconds,
            sequencing=sequencing_of(request),
        )

    def updates(self, cancel: threading.Event) -> Iterator[tuple[Solution, bool]]:
        """Yields each solution of the search, and whether it is the final one."""
        running = BackgroundSolve(self._run, cancel)
        while not running.finished:
            if self._resources.stopping.is_set():
                cancel.set()
            if time.monotonic() > self._deadline.answer:
                self._is_ended_by_deadline = True
                cancel.set()
                yield self._answer(self._cut_short(StopReason.STOP_REASON_TIME_LIMIT)), True
                return
            if incumbent := running.next_incumbent(WATCH_SECONDS):
                yield incumbent, False
        yield self._answer(running.result()), True

    def _run(self, on_incumbent: Callable[[Solution], None], cancel: threading.Event) -> Solution:
        queue, search = self._resources.queue, self._search
        may_be_short = answer_entries(self._request.line) <= MOST_SHORT_ENTRIES
        while not cancel.is_set():
            turn = threading.Event()
            queue.add_call(ticket := Ticket(self._owner, turn.set, may_be_short, search.is_paused))
            try:
                while not (turn.wait(WATCH_SECONDS) or cancel.is_set()):
                    continue
                if cancel.is_set() or self._resources.stopping.is_set():
                    break
                self._prepare(ticket)
                solution = search.run(on_incumbent, cancel)
            finally:
                queue.leave(ticket)
            was_stopped = solution.stop_reason == StopReason.STOP_REASON_CANCELLED
            if cancel.is_set() or not (search.is_paused and was_stopped):
                return solution
            # A work limit promises the same balance on every run, and so must run in one piece.
            search.starts_over = self._request.options.HasField("work_limit")
        return self._cut_short(StopReason.STOP_REASON_CANCELLED)

    def _prepare(self, ticket: Ticket) -> None:
        resources, search = self._resources, self._search
        search.pool = resources.pool_for(ticket)
        search.must_pause = partial(resources.queue.must_give_way, ticket)
        search.keywords = resources.keywords(self._request.options, ticket)
        if self._deadline.shorten(search.keywords, search.clock.spent):
            # The server's own limit may still come first.
            self._is_ended_by_deadline = seconds_allowed(search.keywords) < search.most_seconds

    def _cut_short(self, reason: StopReason.ValueType) -> Solution:
        search = self._search
        started, is_sequence = time.monotonic() - search.clock.spent, search.sequencing is not None
        return cut_short(search.line, search.best, reason, started, is_sequence=is_sequence)

    def _answer(self, solution: Solution) -> Solution:
        """Raises where UNKNOWN would pass for the outcome of a search, and nobody would retry."""
        searched = self._search.clock.spent
        waited = time.monotonic() - self._began - searched
        is_empty = solution.status == SolveStatus.SOLVE_STATUS_UNKNOWN
        if is_empty and searched < max(waited, LEAST_SEARCH_SECONDS):
            if self._resources.stopping.is_set():
                raise StoppingError
            is_out_of_time = solution.stop_reason == StopReason.STOP_REASON_TIME_LIMIT
            if is_out_of_time and self._is_ended_by_deadline:
                raise QueueTimeoutError(
                    f"the deadline came after {waited:.1f} s of waiting for a worker and "
                    f"{searched:.1f} s of search. Allow more time, or submit a job instead."
                )
        logs.info(
            "solve ended" if self._search.sequencing is None else "sequence ended",
            status=SolveStatus.Name(solution.status).removeprefix("SOLVE_STATUS_"),
            reason=StopReason.Name(solution.stop_reason).removeprefix("STOP_REASON_"),
            seconds=round(searched, 3),
            seconds_waited=round(waited, 3),
        )
        return solution
