"""The calls of `taktline.v1.LineBalancerService` that store nothing."""

import threading
import time
from collections.abc import Callable, Iterator

import grpc

from taktline.model.errors import InputError
from taktline.server.calls import validation
from taktline.server.calls.checking import verdict
from taktline.server.calls.deadline import CallDeadline
from taktline.server.calls.job_servicer import JobServicer
from taktline.server.calls.validation import SearchRequest, sequencing_of
from taktline.server.errors import QueueTimeoutError, StoppingError
from taktline.server.jobs.manager import JobManager
from taktline.server.monitoring import logs
from taktline.server.searches.keywords import keywords_within
from taktline.server.searches.queue import Ticket
from taktline.server.searches.resources import Resources
from taktline.server.searches.search import Search
from taktline.server.security.access import Access
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import (
    CheckRequest,
    CheckResponse,
    SequenceRequest,
    SequenceResponse,
    SequenceStreamRequest,
    SequenceStreamResponse,
    SolveRequest,
    SolveResponse,
    SolveStreamRequest,
    SolveStreamResponse,
)
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason
from taktline.wire.background import BackgroundSolve, cut_short

WATCH_SECONDS = 0.05
"""How often a call looks at its deadline, and at whether the server is stopping."""


class Servicer(JobServicer):
    """Answers every call of the service. When the server stops, searches answer with their best."""

    def __init__(self, resources: Resources, jobs: JobManager, access: Access) -> None:
        super().__init__(jobs, access, resources.limits)
        self._resources = resources

    def Solve(self, request: SolveRequest, context: grpc.ServicerContext) -> SolveResponse:
        return SolveResponse(solution=self._final(request, context))

    def SolveStream(
        self, request: SolveStreamRequest, context: grpc.ServicerContext
    ) -> Iterator[SolveStreamResponse]:
        for solution, final in self._updates(request, context):
            yield SolveStreamResponse(solution=solution, is_final=final)

    def Sequence(self, request: SequenceRequest, context: grpc.ServicerContext) -> SequenceResponse:
        return SequenceResponse(solution=self._final(request, context))

    def SequenceStream(
        self, request: SequenceStreamRequest, context: grpc.ServicerContext
    ) -> Iterator[SequenceStreamResponse]:
        for solution, final in self._updates(request, context):
            yield SequenceStreamResponse(solution=solution, is_final=final)

    def Check(self, request: CheckRequest, context: grpc.ServicerContext) -> CheckResponse:
        validation.refuse_any(validation.limit_faults(self._limits, request))
        deadline = _deadline(request.line, context)
        faults, stopping = validation.quick_faults(self._limits, request), self._resources.stopping
        try:
            result = verdict(
                request, deadline, lambda: stopping.is_set() or not context.is_active()
            )
        except InputError as error:
            faults += validation.within("line", error.faults)
        validation.refuse_any(faults)
        if stopping.is_set() and result.undecided_stations:
            raise StoppingError
        return CheckResponse(result=result)

    def _final(self, request: SearchRequest, context: grpc.ServicerContext) -> Solution:
        return next(solution for solution, final in self._updates(request, context) if final)

    def _updates(
        self, request: SearchRequest, context: grpc.ServicerContext
    ) -> Iterator[tuple[Solution, bool]]:
        """Each solution, and whether it is the final one."""
        deadline = _deadline(request.line, context)
        self._validate(request)
        cancel = threading.Event()
        # The callback comes however the call ends: answered, cancelled, dropped or timed out.
        if not context.add_callback(cancel.set):
            cancel.set()

        search = self._start(request, self._await_turn(deadline, cancel), deadline, cancel)
        while not search.finished:
            if self._resources.stopping.is_set():
                cancel.set()
            if deadline and time.monotonic() > deadline.answer:
                cancel.set()
                yield _out_of_time(request, search), True
                return
            if incumbent := search.next_incumbent(WATCH_SECONDS):
                yield incumbent, False
        try:
            yield search.result(), True
        except InputError as error:
            validation.refuse_any(validation.with_request_paths(request, error.faults))

    def _validate(self, request: SearchRequest) -> None:
        """A worker validates the line, so that is done here only if none would start on it now."""
        validation.refuse_any(validation.limit_faults(self._limits, request))
        faults = validation.quick_faults(self._limits, request)
        if faults or not self._resources.queue.has_free_worker:
            validation.refuse_any(faults + validation.search_faults(request))

    def _await_turn(self, deadline: CallDeadline | None, cancel: threading.Event) -> Ticket:
        turn, queue = threading.Event(), self._resources.queue
        queue.add_call(ticket := Ticket(turn.set))
        while True:
            has_turn = turn.wait(WATCH_SECONDS)
            if self._resources.stopping.is_set():
                queue.leave(ticket)
                raise StoppingError
            if has_turn:
                return ticket
            if cancel.is_set() or (deadline and time.monotonic() > deadline.answer):
                queue.leave(ticket)
                raise QueueTimeoutError(
                    "every worker was busy until the deadline. Submit a job instead."
                )

    def _start(
        self,
        request: SearchRequest,
        ticket: Ticket,
        deadline: CallDeadline | None,
        cancel: threading.Event,
    ) -> BackgroundSolve:
        keywords = keywords_within(request.options, self._limits, ticket.threads)
        if deadline:
            deadline.shorten(keywords)
        pool, sequencing = self._resources.pool, sequencing_of(request)
        search = Search(pool, request.line, keywords, self._limits.seconds, sequencing=sequencing)
        event = "solve ended" if sequencing is None else "sequence ended"

        def run(on_incumbent: Callable[[Solution], None], cancel: threading.Event) -> Solution:
            try:
                solution = search.run(on_incumbent, cancel)
            finally:
                # Now, and not when the call ends: its reader may be slow.
                self._resources.queue.leave(ticket)
            status = SolveStatus.Name(solution.status).removeprefix("SOLVE_STATUS_")
            logs.info(event, status=status, seconds=round(search.clock.spent, 3))
            return solution

        return BackgroundSolve(run, cancel)


def _deadline(line: Line, context: grpc.ServicerContext) -> CallDeadline | None:
    entries = validation.answer_entries(line)
    return CallDeadline.of(context.time_remaining(), entries)


def _out_of_time(request: SearchRequest, search: BackgroundSolve) -> Solution:
    reason, is_sequence = StopReason.STOP_REASON_TIME_LIMIT, sequencing_of(request) is not None
    return cut_short(request.line, search.best, reason, search.started, is_sequence=is_sequence)
