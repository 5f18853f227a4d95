"""Turns each gRPC call into a `Call` of the service, and its errors into a status."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, cast

import grpc
from google.protobuf.message import Message

from taktline.model.errors import Fault, InputError
from taktline.server.calls.call import Call
from taktline.server.calls.counting import SMALL_BYTES
from taktline.server.calls.service import METHODS, Service, decoded
from taktline.server.errors import CallerLeftError, RequestTooLargeError
from taktline.server.limits import size_in_words
from taktline.server.monitoring.health import SERVICE
from taktline.server.statuses import status_for
from taktline.wire.error_details import abort

ENDING_SECONDS = 0.25
"""gRPC ends a call's requests a moment before it tells that it has ended the call itself."""
NO_DEADLINE = 1e8
"""A call without a deadline reports more seconds than this."""


class CallInterceptor(grpc.ServerInterceptor):
    """Hands every call to gRPC as one that streams raw requests.

    gRPC would otherwise receive and decode the message first, whoever sent it.
    """

    service: Service
    """The service is set after the server has bound its port, so a taken port starts no job."""

    def intercept_service(
        self, continuation: Callable[[Any], Any], handler_call_details: grpc.HandlerCallDetails
    ) -> Any:
        """The handler of a method of the service, of health or of reflection."""
        path, standard = handler_call_details.method, continuation(handler_call_details)
        method = METHODS.get(path.removeprefix(f"/{SERVICE}/"))
        if not (method or standard):
            return None
        is_stream = method.server_streaming if method else standard.response_streaming
        responses = partial(self._responses, path.rpartition(".")[2], standard, is_stream)
        if is_stream:
            return grpc.stream_stream_rpc_method_handler(responses)
        return grpc.stream_unary_rpc_method_handler(lambda *call: b"".join(responses(*call)))

    def _responses(
        self,
        method: str,
        standard: Any,
        is_stream: bool,
        messages: Iterator[bytes],
        context: grpc.ServicerContext,
    ) -> Iterator[bytes]:
        call = _call_of(method, context)
        # A failure has them only as trailers, since gRPC retries no call that has had headers.
        context.set_trailing_metadata(trace := tuple(call.trace.items()))
        try:
            with self.service.gate.admitted(call, is_stream=is_stream) as caller:
                try:
                    if standard:
                        answers = self._standard_answers(standard, call, messages, context)
                    else:
                        answers = self.service.answers(call, caller, self._first(call, messages))
                    for number, answer in enumerate(answers):
                        if not number:
                            context.send_initial_metadata(trace)
                        yield answer.SerializeToString()
                except grpc.RpcError:
                    raise CallerLeftError from None
        except Exception as error:
            abort(context, status_for(error), trace)

    def _standard_answers(
        self, handler: Any, call: Call, messages: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[Message]:
        """Yields the answers of health or reflection, which gRPC's own handlers give."""

        def decode(message: bytes) -> Message:
            if len(message) > SMALL_BYTES:
                raise RequestTooLargeError(f"this call takes at most {size_in_words(SMALL_BYTES)}.")
            return decoded(handler.request_deserializer, message)

        if handler.request_streaming:
            yield from handler.stream_stream(map(decode, messages), context)
        elif handler.response_streaming:
            yield from handler.unary_stream(decode(self._first(call, messages)), context)
        else:
            yield handler.unary_unary(decode(self._first(call, messages)), context)

    def _first(self, call: Call, messages: Iterator[bytes]) -> bytes:
        """The request of a call that takes only one.

        gRPC refuses one that is too large by itself. To a handler, that looks just as if the caller
        had left while it was sending, which is much the rarer.
        """
        was_open = call.is_open()
        try:
            for message in messages:
                return message
        except grpc.RpcError:
            pass
        if not call.ended.wait(ENDING_SECONDS):
            raise InputError([Fault("", "the call ended without a request.")])
        if not was_open or call.is_past_deadline:
            raise CallerLeftError
        most = size_in_words(self.service.limits.message_bytes)
        raise RequestTooLargeError(f"the request was larger than {most}, or was broken off.")


def _call_of(method: str, context: grpc.ServicerContext) -> Call:
    headers = {name: text for name, text in context.invocation_metadata() if isinstance(text, str)}
    seconds = remaining if (remaining := context.time_remaining()) < NO_DEADLINE else math.inf
    call = Call(method, headers, context.peer(), _holder(context), seconds)
    # The callback comes however the call ends: answered, cancelled, dropped or timed out.
    if not context.add_callback(call.end):
        call.end()
    return call


def _holder(context: grpc.ServicerContext) -> str:
    """A certificate may leave its subject empty, and name its holder by alternative names alone."""
    peer = context.auth_context()
    for kind, key in (("subject", "x509_subject"), ("names", "x509_subject_alternative_name")):
        if names := b",".join(sorted(cast("Iterable[bytes]", peer.get(key, ())))):
            return f"{kind}:{names.decode(errors='backslashreplace')}"
    return ""
