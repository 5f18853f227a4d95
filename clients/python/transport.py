"""How `Client` makes a call: its attempts, the pauses between them, and cancelling."""

import threading
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from typing import Self, Unpack

import grpc

from taktline.clients.python.attempts import VERSION_SECONDS, Attempts, RequestT
from taktline.clients.python.connection import Connection, Settings
from taktline.clients.python.refusals import newer_fields
from taktline.clients.python.streams import (
    Incumbents,
    ResponseT,
    SearchRequestT,
    SearchResponseT,
    Stream,
    UpdateT,
)
from taktline.v1.service_pb2 import GetServerInfoRequest
from taktline.v1.service_pb2_grpc import LineBalancerServiceStub
from taktline.v1.solution_pb2 import Solution
from taktline.wire.address import DEFAULT_ADDRESS

POLL_SECONDS = 0.05
"""How often a `cancel` event is looked at."""


class Transport:
    """A blocking channel to a server, over which any call can be made and repeated."""

    def __init__(self, address: str = DEFAULT_ADDRESS, **settings: Unpack[Settings]) -> None:
        self._connection = Connection(address, **settings)
        self._channel = self._connection.channel()
        self._stub = LineBalancerServiceStub(self._channel)
        self._closed = False

    def close(self) -> None:
        """Ends the connection, and with it this client's solves and watches. Its jobs go on."""
        self._closed = True
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _call(
        self,
        method: "grpc.UnaryUnaryMultiCallable[RequestT, ResponseT]",
        request: RequestT,
        timeout: float | None,
    ) -> ResponseT:
        return self._attempt(method, Attempts(self._connection, request, timeout))

    def _attempt(
        self,
        method: "grpc.UnaryUnaryMultiCallable[RequestT, ResponseT]",
        attempts: Attempts[RequestT],
    ) -> ResponseT:
        while True:
            try:
                response = method(attempts.request, attempts.time_left, self._connection.headers)
            except grpc.RpcError as failure:
                self._ask_version_if_too_old(failure)
                self._pause(attempts.pause_after(failure))
            else:
                attempts.answered()
                return response

    def _search(
        self,
        method: "grpc.UnaryStreamMultiCallable[SearchRequestT, SearchResponseT]",
        request: SearchRequestT,
        cancel: threading.Event | None,
        timeout: float | None,
    ) -> Generator[Solution, None, None]:
        """Yields a search's solutions, and a final one even after a cancel."""
        incumbents: Incumbents[SearchRequestT, SearchResponseT]
        incumbents = Incumbents(self._connection, request, timeout)
        yield from self._follow(method, incumbents, cancel)
        if not incumbents.ended:
            yield incumbents.cancelled()

    def _follow(
        self,
        method: "grpc.UnaryStreamMultiCallable[RequestT, ResponseT]",
        stream: Stream[RequestT, ResponseT, UpdateT],
        cancel: threading.Event | None,
    ) -> Generator[UpdateT, None, None]:
        """Yields the stream's updates until it ends, or `cancel` is set."""
        while not (cancel and cancel.is_set()):
            call = method(stream.request, stream.time_left, self._connection.headers)
            try:
                with _cancelling(call, cancel):
                    for response in call:
                        if (update := stream.receive(response)) is not None:
                            yield update
                        if stream.ended:
                            return
                raise stream.broken_off()
            except grpc.RpcError as failure:
                if not (cancel and cancel.is_set()):
                    self._ask_version_if_too_old(failure)
                    self._pause(stream.pause_after(failure), cancel)

    def _ask_version_if_too_old(self, failure: grpc.RpcError) -> None:
        if newer_fields(failure):
            request, connection = GetServerInfoRequest(), self._connection
            with suppress(grpc.RpcError):
                response = self._stub.GetServerInfo(request, VERSION_SECONDS, connection.headers)
                connection.server_version = response.info.version

    def _pause(self, seconds: float, cancel: threading.Event | None = None) -> None:
        until = time.monotonic() + seconds
        while time.monotonic() < until and not (cancel and cancel.is_set()):
            time.sleep(POLL_SECONDS)
            if self._closed:
                raise self._connection.closed_error()


@contextmanager
def _cancelling(call: grpc.Call, cancel: threading.Event | None) -> Iterator[None]:
    """Cancels the call when the event is set or the block is left."""

    def watch(event: threading.Event) -> None:
        while call.is_active():
            if event.wait(POLL_SECONDS):
                call.cancel()
                return

    if cancel:
        threading.Thread(target=watch, args=(cancel,), name="cancel", daemon=True).start()
    try:
        yield
    finally:
        call.cancel()
