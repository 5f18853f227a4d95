"""The calls of `taktline.v1.LineBalancerService` that store nothing."""

import threading
from collections.abc import Iterator

import grpc

from taktline.model.errors import InputError
from taktline.model.validation import unknown_fields
from taktline.server.calls import validation
from taktline.server.calls.call_search import CallSearch
from taktline.server.calls.checking import verdict
from taktline.server.calls.deadline import CallDeadline
from taktline.server.calls.job_servicer import JobServicer
from taktline.server.calls.server_info import server_info
from taktline.server.calls.validation import SearchRequest
from taktline.server.errors import StoppingError
from taktline.server.jobs.manager import JobManager
from taktline.server.searches.resources import Resources
from taktline.server.security.access import Access
from taktline.v1.line_pb2 import Line
from taktline.v1.service_pb2 import (
    CheckRequest,
    CheckResponse,
    GetServerInfoRequest,
    GetServerInfoResponse,
    SequenceRequest,
    SequenceResponse,
    SequenceStreamRequest,
    SequenceStreamResponse,
    SolveRequest,
    SolveResponse,
    SolveStreamRequest,
    SolveStreamResponse,
)
from taktline.v1.solution_pb2 import Solution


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

    def GetServerInfo(
        self, request: GetServerInfoRequest, context: grpc.ServicerContext
    ) -> GetServerInfoResponse:
        validation.refuse_any(unknown_fields(request))
        return GetServerInfoResponse(info=server_info(self._limits))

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

        search = CallSearch(self._resources, self._access.caller(context), request, deadline)
        try:
            yield from search.updates(cancel)
        except InputError as error:
            validation.refuse_any(validation.with_request_paths(request, error.faults))

    def _validate(self, request: SearchRequest) -> None:
        """A worker validates the line, so that is done here only if none would start on it now."""
        validation.refuse_any(validation.limit_faults(self._limits, request))
        faults = validation.quick_faults(self._limits, request)
        if faults or not self._resources.queue.has_free_worker:
            validation.refuse_any(faults + validation.search_faults(request))


def _deadline(line: Line, context: grpc.ServicerContext) -> CallDeadline | None:
    entries = validation.answer_entries(line)
    return CallDeadline.of(context.time_remaining(), entries)
