"""What every call passes: it is authenticated, counted and decoded, and its errors get a status."""

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

import grpc

from taktline.server.calls.receiving import Receiver
from taktline.server.calls.record import HEALTH, CallRecord
from taktline.server.calls.statuses import status_of
from taktline.server.calls.tracing import trace_headers
from taktline.server.errors import BusyError
from taktline.server.limits import Limits
from taktline.server.monitoring import logs, metrics
from taktline.server.security.access import Access
from taktline.wire.error_details import abort

MOST_HEALTH_CALLS = 256
"""Anyone may make these, so they have a quota of their own and cannot use up the others'."""


class CallInterceptor(grpc.ServerInterceptor):
    """Hands every call to gRPC as one that streams raw requests.

    gRPC would otherwise receive and decode the message first, whoever sent it.
    """

    def __init__(self, access: Access, limits: Limits) -> None:
        self._access = access
        self._receiver = Receiver(limits)
        self._streams = _Quota(limits.streams, "open streams")
        self._health_calls = _Quota(MOST_HEALTH_CALLS, "open health calls")

    def intercept_service(
        self, continuation: Callable[[Any], Any], handler_call_details: grpc.HandlerCallDetails
    ) -> Any:
        """The method's handler, wrapped in the checks that every call passes."""
        if not (handler := continuation(handler_call_details)):
            return None
        method, encode = handler_call_details.method, handler.response_serializer
        if handler.response_streaming:
            answers = partial(self._answers, method, handler)
            return grpc.stream_stream_rpc_method_handler(answers, response_serializer=encode)
        answer = partial(self._answer, method, handler)
        return grpc.stream_unary_rpc_method_handler(answer, response_serializer=encode)

    def _answer(
        self, method: str, handler: Any, messages: Iterator[bytes], context: grpc.ServicerContext
    ) -> object:
        with self._admitted(method, context, nullcontext()) as trace:
            decode = partial(self._receiver.decoded, method, handler.request_deserializer)
            response = handler.unary_unary(decode(self._receiver.first(messages, context)), context)
            context.send_initial_metadata(trace)
            return response

    def _answers(
        self, method: str, handler: Any, messages: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[object]:
        with (
            self._admitted(method, context, self._streams.one()) as trace,
            metrics.STREAMS.track_inprogress(),
        ):
            decode = partial(self._receiver.decoded, method, handler.request_deserializer)
            if handler.request_streaming:
                responses = handler.stream_stream(map(decode, messages), context)
            else:
                request = decode(self._receiver.first(messages, context))
                responses = handler.unary_stream(request, context)
            for number, response in enumerate(responses):
                if not number:
                    context.send_initial_metadata(trace)
                yield response

    @contextmanager
    def _admitted(
        self, method: str, context: grpc.ServicerContext, quota: AbstractContextManager[None]
    ) -> Iterator[tuple[tuple[str, str], ...]]:
        """Gives the headers to send with the first response.

        A failure has them only as trailers, since gRPC retries no call that has had headers.
        """
        record, trace = CallRecord(method, context), trace_headers(context)
        logs.add_to_rows(**{name.replace("-", "_"): value for name, value in trace.items()})
        context.set_trailing_metadata(headers := tuple(trace.items()))
        try:
            if method.startswith(HEALTH):
                quota = self._health_calls.one()
            else:
                record.caller = self._access.caller(context)
            with quota:
                yield headers
        except (grpc.RpcError, GeneratorExit):
            record.left()
            raise
        except Exception as error:
            record.failed(error)
            abort(context, status_of(error), headers)
        else:
            record.answered()


class _Quota:
    def __init__(self, most: int, what: str) -> None:
        self._left = threading.Semaphore(most)
        self._refusal = f"the server is at its limit of {most:,} {what}. Try again shortly."

    @contextmanager
    def one(self) -> Iterator[None]:
        if not self._left.acquire(blocking=False):
            raise BusyError(self._refusal)
        try:
            yield
        finally:
            self._left.release()
