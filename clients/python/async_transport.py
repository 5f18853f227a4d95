"""How `AsyncClient` makes a call: its attempts, the pauses between them, and cancelling."""

import asyncio
from collections.abc import AsyncGenerator, Iterator
from contextlib import aclosing, contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING, Self, Unpack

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

if TYPE_CHECKING:
    from taktline.v1.service_pb2_grpc import LineBalancerServiceAsyncStub


class AsyncTransport:
    """An asyncio channel to a server, over which any call can be made and repeated."""

    def __init__(self, address: str = DEFAULT_ADDRESS, **settings: Unpack[Settings]) -> None:
        self._connection = Connection(address, **settings)
        self._closed = False

    async def close(self) -> None:
        """Ends the connection, and with it this client's solves and watches. Its jobs go on."""
        self._closed = True
        await self._channel.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await self.close()

    @cached_property
    def _channel(self) -> grpc.aio.Channel:
        """Made late, because it binds itself to the event loop of the moment."""
        return self._connection.async_channel()

    @cached_property
    def _stub(self) -> "LineBalancerServiceAsyncStub":
        return LineBalancerServiceStub(self._channel)

    async def _call(
        self,
        method: grpc.aio.UnaryUnaryMultiCallable[RequestT, ResponseT],
        request: RequestT,
        timeout: float | None,
    ) -> ResponseT:
        return await self._attempt(method, Attempts(self._connection, request, timeout))

    async def _attempt(
        self,
        method: grpc.aio.UnaryUnaryMultiCallable[RequestT, ResponseT],
        attempts: Attempts[RequestT],
    ) -> ResponseT:
        headers = self._connection.headers
        while True:
            call = method(attempts.request, timeout=attempts.time_left, metadata=headers)
            try:
                with self._cancelling(call, asyncio.Event()):
                    response = await call
                    attempts.answered()
                    return response
            except grpc.RpcError as failure:
                await self._ask_version_if_too_old(failure)
                await self._pause(attempts.pause_after(failure))

    async def _search(
        self,
        method: grpc.aio.UnaryStreamMultiCallable[SearchRequestT, SearchResponseT],
        request: SearchRequestT,
        cancel: asyncio.Event | None,
        timeout: float | None,
    ) -> AsyncGenerator[Solution, None]:
        """Yields a search's solutions, and a final one even after a cancel."""
        incumbents: Incumbents[SearchRequestT, SearchResponseT]
        incumbents = Incumbents(self._connection, request, timeout)
        async with aclosing(self._follow(method, incumbents, cancel)) as solutions:
            async for solution in solutions:
                yield solution
        if not incumbents.ended:
            yield incumbents.cancelled()

    async def _follow(
        self,
        method: grpc.aio.UnaryStreamMultiCallable[RequestT, ResponseT],
        stream: Stream[RequestT, ResponseT, UpdateT],
        cancel: asyncio.Event | None,
    ) -> AsyncGenerator[UpdateT, None]:
        """Yields the stream's updates until it ends, or `cancel` is set."""
        cancel = cancel or asyncio.Event()
        while not cancel.is_set():
            call = method(
                stream.request, timeout=stream.time_left, metadata=self._connection.headers
            )
            try:
                with self._cancelling(call, cancel):
                    async for response in call:
                        if (update := stream.receive(response)) is not None:
                            yield update
                        if stream.ended:
                            return
                    raise stream.broken_off()
            except grpc.RpcError as failure:
                if not cancel.is_set():
                    await self._ask_version_if_too_old(failure)
                    await self._pause(stream.pause_after(failure), cancel)

    async def _ask_version_if_too_old(self, failure: grpc.RpcError) -> None:
        if newer_fields(failure):
            with suppress(grpc.RpcError):
                response = await self._stub.GetServerInfo(
                    GetServerInfoRequest(),
                    timeout=VERSION_SECONDS,
                    metadata=self._connection.headers,
                )
                self._connection.server_version = response.info.version

    async def _pause(self, seconds: float, cancel: asyncio.Event | None = None) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await (cancel or asyncio.Event()).wait()
        if self._closed:
            raise self._connection.closed_error()

    @contextmanager
    def _cancelling(self, call: grpc.aio.Call, cancel: asyncio.Event) -> Iterator[None]:
        """Cancels the call when the block is left, and leaves the block when the event is set."""
        waiting = asyncio.create_task(cancel.wait())
        waiting.add_done_callback(lambda _: call.cancel())
        try:
            yield
        except asyncio.CancelledError:
            # gRPC reports a call that was cancelled or closed as if its task had been cancelled.
            if (task := asyncio.current_task()) and task.cancelling():
                raise
            if not cancel.is_set():
                raise self._connection.closed_error() from None
        finally:
            waiting.cancel()
            call.cancel()
