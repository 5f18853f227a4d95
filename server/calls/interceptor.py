"""What every call passes: it is authenticated, counted and decoded, and its errors get a status."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any, NoReturn

import grpc
from google.protobuf.message import DecodeError
from google.rpc.error_details_pb2 import RetryInfo
from google.rpc.status_pb2 import Status

from taktline.model.errors import Fault, InputError
from taktline.server.errors import BusyError, CallError
from taktline.server.monitoring import logs, metrics
from taktline.server.security.access import Access
from taktline.wire.error_details import DETAILS_KEY, MOST_TEXT_BYTES, clipped, refuse

HEALTH = "/grpc.health.v1.Health/"
MOST_HEALTH_CALLS = 256
"""Anyone may make these, so they have a quota of their own and cannot use up the others'."""
RETRY_SECONDS = 1


class CallInterceptor(grpc.ServerInterceptor):
    """Hands every call to gRPC as one that streams raw requests.

    gRPC would otherwise receive and decode the message first, whoever sent it.
    """

    def __init__(self, access: Access, most_streams: int) -> None:
        self._access = access
        self._streams = _Quota(most_streams, "open streams")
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
        with self._admitted(method, context, nullcontext()):
            return handler.unary_unary(_only(_decoded(handler, messages)), context)

    def _answers(
        self, method: str, handler: Any, messages: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[object]:
        with self._admitted(method, context, self._streams.one()):
            requests = _decoded(handler, messages)
            with metrics.STREAMS.track_inprogress():
                if handler.request_streaming:
                    yield from handler.stream_stream(requests, context)
                else:
                    yield from handler.unary_stream(_only(requests), context)

    @contextmanager
    def _admitted(
        self, method: str, context: grpc.ServicerContext, quota: AbstractContextManager[None]
    ) -> Iterator[None]:
        name, caller, began = method.rpartition(".")[2], None, time.monotonic()
        code = "CANCELLED"
        try:
            if method.startswith(HEALTH):
                quota = self._health_calls.one()
            else:
                caller = self._access.caller(context)
            with quota:
                yield
            code = "OK" if context.is_active() else code
        except grpc.RpcError:
            raise  # The caller has gone.
        except Exception as error:
            code = _code_of(error)
            if isinstance(error, InputError | CallError):
                logs.warning("call refused", method=name, code=code, caller=caller)
            else:
                logs.error("call failed", method=name, caller=caller, origin=logs.origin(error))
            _abort(context, error)
        finally:
            metrics.CALLS.labels(name, code).inc()
            metrics.CALL_SECONDS.labels(name).observe(time.monotonic() - began)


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


def _decoded(handler: Any, messages: Iterator[bytes]) -> Iterator[object]:
    for message in messages:
        try:
            request = handler.request_deserializer(message)
        except DecodeError:
            raise InputError([Fault("", "the bytes are not a request of this call.")]) from None
        del message  # A call may stay open for hours.
        yield request


def _only(requests: Iterator[object]) -> object:
    for request in requests:
        return request
    raise InputError([Fault("", "the call ended without a request.")])


def _code_of(error: Exception) -> str:
    if isinstance(error, InputError):
        return "INVALID_ARGUMENT"
    return error.code if isinstance(error, CallError) else "INTERNAL"


def _abort(context: grpc.ServicerContext, error: Exception) -> NoReturn:
    if isinstance(error, InputError):
        refuse(context, error.faults)
    code = grpc.StatusCode[_code_of(error)]
    text = str(error) if isinstance(error, CallError) else f"{type(error).__name__}: {error}"
    message = clipped(text, MOST_TEXT_BYTES)
    if isinstance(error, BusyError):
        status = Status(code=code.value[0], message=message)
        status.details.add().Pack(RetryInfo(retry_delay={"seconds": RETRY_SECONDS}))
        context.set_trailing_metadata(((DETAILS_KEY, status.SerializeToString()),))
    context.abort(code, message)
