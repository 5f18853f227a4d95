"""Answers the calls of `taktline.v1.LineBalancerService`, for any front."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any

from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass

from taktline.model.budget import Budget
from taktline.model.errors import Fault, InputError
from taktline.model.run_options import rotation_faults, run_faults
from taktline.model.validation import unknown_fields
from taktline.server.calls import validation
from taktline.server.calls.call import Call
from taktline.server.calls.call_search import CallSearch
from taktline.server.calls.counting import RequestCounter
from taktline.server.calls.deadline import CallDeadline
from taktline.server.calls.gate import Gate
from taktline.server.calls.job_calls import JobCalls
from taktline.server.errors import QueueTimeoutError, StoppingError
from taktline.server.jobs.manager import JobManager
from taktline.server.searches.resources import Resources
from taktline.server.security.access import Access, Caller
from taktline.solver.checking.check import DEFAULT_TIME_LIMIT, check_within
from taktline.solver.rotation.rotate import rotate_within
from taktline.solver.running.simulate import simulate_within
from taktline.v1 import service_pb2 as calls
from taktline.v1.solution_pb2 import Rule
from taktline.wire.options import duration_of, time_limit_of

METHODS = calls.DESCRIPTOR.services_by_name["LineBalancerService"].methods_by_name
VERSION = version("taktline")
"""The version is read at the start, since an upgrade may replace the files under a server."""
_LARGEST = 2**63 - 1


class Service:
    """Answers every call. When the server stops, searches answer with their best."""

    def __init__(self, resources: Resources, jobs: JobManager, access: Access) -> None:
        self.limits = resources.limits
        self.gate = Gate(access, self.limits.streams)
        self._resources = resources
        self._counter = RequestCounter(self.limits)
        job_calls = JobCalls(jobs, self.limits)
        self._handlers: dict[str, Callable[[Any, Caller, Call], Iterator[Message]]] = {
            "Solve": self._search,
            "SolveStream": self._search,
            "Sequence": self._search,
            "SequenceStream": self._search,
            "Check": self._check,
            "Simulate": self._simulate,
            "Rotate": self._rotate,
            "GetServerInfo": self._describe,
            "SubmitJob": job_calls.submit,
            "GetJob": job_calls.get,
            "WatchJob": job_calls.watch,
            "ListJobs": job_calls.list_jobs,
            "CancelJob": job_calls.cancel,
            "DeleteJob": job_calls.delete,
        }

    def answers(self, call: Call, caller: Caller, request: bytes) -> Iterator[Message]:
        """Yields the call's response, or those of its stream. Raises `InputError` or `CallError`.

        The `gate` gives the caller, and a front reads the request only once that has let it in.
        """
        method = METHODS[call.name]

        def decode(data: bytes) -> Message:
            self._counter.require_within_limits(method.input_type, data)
            return GetMessageClass(method.input_type).FromString(data)

        return self._handlers[call.name](decoded(decode, request), caller, call)

    def _search(
        self, request: validation.SearchRequest, caller: Caller, call: Call
    ) -> Iterator[Message]:
        validation.refuse_any(validation.limit_faults(self.limits, request))
        faults = validation.quick_faults(self.limits, request)
        # A worker validates the line, so that is done here only if none would start on it now.
        if faults or not self._resources.queue.has_free_worker:
            validation.refuse_any(faults + validation.search_faults(request))

        method = METHODS[call.name]
        response: Callable[..., Message] = GetMessageClass(method.output_type)
        call.on_end((cancel := threading.Event()).set)
        deadline = CallDeadline.of(call, validation.answer_entries(request.line))
        search = CallSearch(self._resources, caller.owner, request, deadline)
        try:
            for solution, is_final in search.updates(cancel):
                if method.server_streaming:
                    yield response(solution=solution, is_final=is_final)
                elif is_final:
                    yield response(solution=solution)
        except InputError as error:
            validation.refuse_any(validation.with_request_paths(request, error.faults))

    def _check(self, request: calls.CheckRequest, caller: Caller, call: Call) -> Iterator[Message]:
        """A check runs in the server itself, so that it need not wait for a worker."""
        validation.refuse_any(validation.limit_faults(self.limits, request))
        faults = validation.quick_faults(self.limits, request)
        try:
            with validation.turn_to_check(request, request.solution.balance):
                budget = self._budget(request, call, time_limit_of(request) or DEFAULT_TIME_LIMIT)
                result = check_within(request.line, request.solution, budget)
        except InputError as error:
            faults += validation.within("line", error.faults)
        validation.refuse_any(faults)
        if self._resources.stopping.is_set() and result.undecided_stations:
            raise StoppingError
        yield calls.CheckResponse(result=result)

    def _simulate(
        self, request: calls.SimulateRequest, caller: Caller, call: Call
    ) -> Iterator[Message]:
        given = {field.name: value for field, value in request.options.ListFields()}
        with self._turn(request, validation.within("options", run_faults(**given))):
            budget, threads = (
                self._budget(request, call, self.limits.check_seconds),
                self.limits.threads,
            )
            run = simulate_within(request.line, request.solution, request.options, budget, threads)
        if not run.workpieces:
            raise QueueTimeoutError("the time ended before the run had a result. Allow more.")
        yield calls.SimulateResponse(run=run)

    def _rotate(
        self, request: calls.RotateRequest, caller: Caller, call: Call
    ) -> Iterator[Message]:
        with self._turn(request, rotation_faults(request.periods, time_limit_of(request))):
            budget = self._budget(request, call, time_limit_of(request) or DEFAULT_TIME_LIMIT)
            rotation = rotate_within(request.line, request.solution, request.periods, budget)
        yield calls.RotateResponse(rotation=rotation)

    @contextmanager
    def _turn(self, request: validation.BalanceRequest, faults: Iterable[Fault]) -> Iterator[None]:
        """Refuses a malformed request, or else takes a turn with the checks that search."""
        validation.refuse_any(validation.limit_faults(self.limits, request))
        validation.refuse_any([*unknown_fields(request), *faults])
        try:
            with validation.searches_in_server:
                yield
        except InputError as error:
            validation.refuse_any(validation.with_request_paths(request, error.faults))

    def _budget(self, request: validation.BalanceRequest, call: Call, seconds: float) -> Budget:
        deadline = CallDeadline.of(call, validation.answer_entries(request.line))
        return Budget(
            min(time.monotonic() + seconds, deadline.stop_search),
            interrupted=lambda: self._resources.stopping.is_set() or not call.is_open(),
        )

    def _describe(self, request: Message, caller: Caller, call: Call) -> Iterator[Message]:
        validation.refuse_any(unknown_fields(request))
        own = self.limits
        limits = calls.ServerLimits(
            max_queue=own.queue,
            max_streams=own.streams,
            max_message_size=own.message_bytes,
            max_values=min(own.values, _LARGEST),
            max_tasks=min(own.tasks, _LARGEST),
            max_stations=min(own.stations, _LARGEST),
            max_threads=own.threads,
            max_memory=min(own.memory_bytes, _LARGEST),
            max_time_limit=duration_of(own.seconds if own.seconds < math.inf else None),
            keep_days=own.keep_days,
            max_check_time_limit=duration_of(own.check_seconds),
        )
        rules = [rule for rule in Rule.values() if rule != Rule.RULE_UNSPECIFIED]
        info = calls.ServerInfo(version=VERSION, limits=limits, rules=rules)
        yield calls.GetServerInfoResponse(info=info)


def decoded(decode: Callable[[bytes], Message], data: bytes) -> Message:
    """The request in the bytes. Raises `InputError` if they hold none."""
    try:
        return decode(data)
    except DecodeError:
        raise InputError([Fault("", "the bytes are not a request of this call.")]) from None
