"""The calls of `taktline.v1.LineBalancerService`."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial

import grpc

from taktline.model.errors import Fault, InputError
from taktline.model.validation import unknown_fields, validate
from taktline.server.background import BackgroundSolve, cut_short
from taktline.server.bad_request import refuse
from taktline.server.deadline import Deadline
from taktline.server.options import keywords_of, option_faults
from taktline.solver.checking import check
from taktline.v1.service_pb2 import (
    CheckRequest,
    CheckResponse,
    SolveRequest,
    SolveResponse,
    SolveStreamRequest,
    SolveStreamResponse,
)
from taktline.v1.service_pb2_grpc import LineBalancerServiceServicer
from taktline.v1.solution_pb2 import Solution, StopReason

WATCH_SECONDS = 0.05
"""How often a call looks at its deadline, and at whether the server is stopping."""


class Servicer(LineBalancerServiceServicer):
    """`solve` is whatever runs a search, with the signature of `taktline.solve`.

    Once `stopping` is set, every search ends, and its call answers with the best so far.
    """

    def __init__(self, solve: Callable[..., Solution], stopping: threading.Event) -> None:
        self._solve = solve
        self._stopping = stopping

    def Solve(self, request: SolveRequest, context: grpc.ServicerContext) -> SolveResponse:
        with _vetted(request, context):
            updates = self._updates(request, context)
            return SolveResponse(solution=next(solution for solution, final in updates if final))

    def SolveStream(
        self, request: SolveStreamRequest, context: grpc.ServicerContext
    ) -> Iterator[SolveStreamResponse]:
        with _vetted(request, context):
            for solution, final in self._updates(request, context):
                yield SolveStreamResponse(solution=solution, is_final=final)

    def Check(self, request: CheckRequest, context: grpc.ServicerContext) -> CheckResponse:
        with _vetted(request, context):
            return CheckResponse(result=check(request.line, request.solution))

    def _updates(
        self, request: SolveRequest | SolveStreamRequest, context: grpc.ServicerContext
    ) -> Iterator[tuple[Solution, bool]]:
        """Each solution, and whether it is the final one."""
        keywords = keywords_of(request.options)
        deadline = Deadline.of(context.time_remaining(), len(request.line.tasks))
        if deadline:
            deadline.shorten(keywords)
        cancel = threading.Event()
        # The callback comes however the call ends: answered, cancelled, dropped or timed out.
        if not context.add_callback(cancel.set):
            cancel.set()

        search = BackgroundSolve(partial(self._solve, request.line, **keywords), cancel)
        while not search.finished:
            if self._stopping.is_set():
                cancel.set()
            if deadline and time.monotonic() > deadline.answer:
                reason = StopReason.STOP_REASON_TIME_LIMIT
                yield cut_short(request.line, search.best, reason, search.started), True
                return
            if incumbent := search.next_incumbent(WATCH_SECONDS):
                yield incumbent, False
        yield search.result(), True


@contextmanager
def _vetted(
    request: SolveRequest | SolveStreamRequest | CheckRequest, context: grpc.ServicerContext
) -> Iterator[None]:
    """Refuses a malformed request with all its faults.

    The work inside validates the line, so that is done here only if the work cannot start.
    """
    faults = list(unknown_fields(request))
    if not isinstance(request, CheckRequest):
        faults += _within("options", option_faults(keywords_of(request.options)))
    try:
        if faults:
            validate(request.line)
        else:
            yield
    except InputError as error:
        faults += _within("line", error.faults)
    if faults:
        # The line's can be thousands, and must not crowd the few others out of the status.
        refuse(context, sorted(dict.fromkeys(faults), key=lambda f: f.place.startswith("line")))


def _within(part: str, faults: Iterable[Fault]) -> list[Fault]:
    return [Fault(f"{part}.{place}" if place else part, message) for place, message in faults]
