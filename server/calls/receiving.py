"""Takes a call's requests off the wire, and decodes those that are within the limits."""

import threading
from collections.abc import Callable, Iterator

import grpc
from google.protobuf.descriptor import Descriptor
from google.protobuf.message import DecodeError

from taktline.model.errors import Fault, InputError
from taktline.server.calls.counting import SMALL_BYTES, RequestCounter
from taktline.server.errors import TooLargeError
from taktline.server.limits import Limits, size_in_words
from taktline.v1 import service_pb2

ENDING_SECONDS = 0.25
"""gRPC ends a call's requests a moment before it tells that it has ended the call itself."""

_REQUESTS: dict[str, Descriptor] = {
    f"/{service.full_name}/{method.name}": method.input_type
    for service in service_pb2.DESCRIPTOR.services_by_name.values()
    for method in service.methods
}


class Receiver:
    """Decodes the requests of any method of the server."""

    def __init__(self, limits: Limits) -> None:
        self._counter = RequestCounter(limits)
        self._most_bytes = limits.message_bytes

    def first(self, messages: Iterator[bytes], context: grpc.ServicerContext) -> bytes:
        """The request of a call that takes only one.

        gRPC refuses one that is too large by itself. To a handler, that looks just as if the caller
        had left while it was sending, which is much the rarer.
        """
        ended = threading.Event()
        was_open = context.add_callback(ended.set)
        try:
            for message in messages:
                return message
        except grpc.RpcError:
            if not was_open:
                raise
        if not ended.wait(ENDING_SECONDS):
            raise InputError([Fault("", "the call ended without a request.")])
        most = size_in_words(self._most_bytes)
        raise TooLargeError(f"the request was larger than {most}, or was broken off.")

    def decoded(self, method: str, decode: Callable[[bytes], object], message: bytes) -> object:
        """The request as a message."""
        try:
            if method in _REQUESTS:
                self._counter.require_within_limits(_REQUESTS[method], message)
            elif len(message) > SMALL_BYTES:  # Health or reflection.
                raise TooLargeError(f"this call takes at most {size_in_words(SMALL_BYTES)}.")
            return decode(message)
        except DecodeError:
            raise InputError([Fault("", "the bytes are not a request of this call.")]) from None
