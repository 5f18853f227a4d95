"""How a call is made and made again, on an asyncio channel or on a blocking one."""

import asyncio
import threading
import time
from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import Any, ClassVar, TypeVar

import grpc
from google.protobuf.message import Message

from taktline.clients.python.attempts import Attempts
from taktline.clients.python.connection import Connection, Route
from taktline.clients.python.errors import ServerError
from taktline.clients.python.refusals import translate
from taktline.v1.service_pb2_grpc import LineBalancerServiceStub

POLL_SECONDS = 0.05
"""How often a pause, or a blocking call, looks at its `cancel` event."""

Cancel = asyncio.Event | threading.Event | None
ResponseT = TypeVar("ResponseT", bound=Message)


class Transport:
    """Makes calls on asyncio channels, which belong to the event loop of their first call."""

    _grpc: ClassVar[Any] = grpc.aio

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.is_closed = False
        self._channels: dict[Route, tuple[Any, Any]] = {}
        """Each private token has a new channel: an older one may still lead to another listener."""
        self._opening = threading.Lock()

    async def close(self) -> None:
        """Closes the channels, which ends their calls."""
        with self._opening:
            self.is_closed = True
        for channel, _ in self._channels.values():
            if closing := channel.close():
                await closing

    async def responses(
        self, request: Message, kind: type[ResponseT], attempts: Attempts, cancel: Cancel = None
    ) -> AsyncGenerator[ResponseT, None]:
        """Yields the responses of all attempts, until one of them ends well or `cancel` is set."""
        name = kind.DESCRIPTOR.name.removesuffix("Response")
        while not _is_set(cancel):
            route = self.connection.route()
            method = getattr(self._stub(route), name)
            options = {"timeout": attempts.time_left, "metadata": route.headers}
            try:
                async with aclosing(self._attempt(method, request, options, cancel)) as responses:
                    async for response in responses:
                        attempts.answered()
                        yield response
                return
            except grpc.RpcError as failure:
                # It is raised outside this block, as an error with gRPC's for a context cannot be
                # pickled once Dask is imported.
                error = translate(failure, self.connection, request)
            if not isinstance(error, ServerError):
                raise error
            # The user's server may have come up just now, and have taken the call for a guest's.
            is_denied = error.code in ("UNAUTHENTICATED", "NOT_FOUND")
            if not (_is_set(cancel) or (is_denied and route != self.connection.route())):
                until = time.monotonic() + attempts.pause_after(error)
                while time.monotonic() < until and not (_is_set(cancel) or self.is_closed):
                    await self._sleep()

    def _stub(self, route: Route) -> Any:
        with self._opening:
            if self.is_closed:
                raise self._closed_error()
            if route not in self._channels:
                target, options = f"dns:///{route.address}", self.connection.options
                if credentials := self.connection.credentials:
                    channel = self._grpc.secure_channel(target, credentials, options)
                else:
                    channel = self._grpc.insecure_channel(target, options)
                self._channels[route] = channel, LineBalancerServiceStub(channel)
            return self._channels[route][1]

    def _closed_error(self) -> ServerError:
        return ServerError(f"the client of {self.connection.address} was closed.", "CANCELLED")

    async def _attempt(
        self, method: Any, request: Message, options: dict[str, Any], cancel: Any
    ) -> AsyncGenerator[Any, None]:
        call = method(request, **options)
        waiting = asyncio.create_task((cancel or asyncio.Event()).wait())
        waiting.add_done_callback(lambda _: call.cancel())
        try:
            if isinstance(call, grpc.aio.UnaryUnaryCall):
                yield await call
            else:
                async for response in call:
                    yield response
        except asyncio.CancelledError:
            # gRPC reports a call that was cancelled or closed as if its task had been cancelled.
            if (task := asyncio.current_task()) and task.cancelling():
                raise
            if not _is_set(cancel):
                raise self._closed_error() from None
        finally:
            waiting.cancel()
            call.cancel()

    async def _sleep(self) -> None:
        await asyncio.sleep(POLL_SECONDS)


class BlockingTransport(Transport):
    """Makes calls on blocking channels. Its coroutines never suspend, so they need no loop."""

    _grpc: ClassVar[Any] = grpc

    async def _attempt(
        self, method: Any, request: Message, options: dict[str, Any], cancel: Any
    ) -> AsyncGenerator[Any, None]:
        call = method(request, **options)
        if isinstance(call, Message):
            yield call
            return

        def cancel_when_told() -> None:
            while call.is_active() and not cancel.wait(POLL_SECONDS):
                continue
            call.cancel()

        if cancel:
            threading.Thread(target=cancel_when_told, name="cancel", daemon=True).start()
        try:
            for response in call:
                yield response
        finally:
            call.cancel()

    async def _sleep(self) -> None:
        time.sleep(POLL_SECONDS)


def _is_set(cancel: Cancel) -> bool:
    return cancel is not None and cancel.is_set()
