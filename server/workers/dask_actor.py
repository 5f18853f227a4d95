"""What a server keeps on a Dask worker: warm processes like its own, and their messages."""

import asyncio
import threading
import time
import weakref
from contextlib import closing
from importlib.metadata import version

from taktline.model.errors import InputError
from taktline.server.workers import messages
from taktline.server.workers.messages import Kind, WorkerMessage
from taktline.server.workers.pool import WorkerAttempt
from taktline.server.workers.processes import Processes

CALL_SECONDS = 1.0
"""The longest that a call waits for a message. An empty answer shows that the worker lives."""
SILENCE_SECONDS = 10.0
"""After so long without a call or an answer, each side takes the other to be gone."""
POLL_SECONDS = 0.02

News = list[tuple[str, WorkerMessage]]
"""Messages, each with the key of its search."""

_expected: "weakref.WeakValueDictionary[str, _Relay]" = weakref.WeakValueDictionary()


class UnusableWorkerError(Exception):
    """Why a Dask worker cannot search at all."""


class SearchActor:
    """A Dask actor. Dask drops it when the server disconnects, and its processes then end.

    Its methods are coroutines, since Dask runs plain ones of all actors on a single thread.
    """

    def __init__(self, release: str, processes: int, memory_bytes: int) -> None:
        if release != (own := version("taktline")):
            raise UnusableWorkerError(f"it has Taktline {own}, and the server has {release}")
        self._pool = Processes(processes, memory_bytes)
        self._pool.open(on_resize=lambda: None)
        weakref.finalize(self, self._pool.close)
        self._outbox = _Outbox()
        self._relays: dict[str, _Relay] = {}

    async def is_warm(self) -> bool:
        """Whether the processes are ready. Waits a moment for them."""
        try:
            return await asyncio.to_thread(self._pool.await_ready, CALL_SECONDS)
        except InputError as error:
            raise UnusableWorkerError(error.faults[0].message.rstrip(".")) from None

    async def expect(self, key: str, request: bytes) -> None:
        """Keeps a request for its `search` task, whose own arguments Dask would show and log."""
        self._relays[key] = _expected[key] = _Relay(key, self._pool.begin(request), self._outbox)

    async def cancel(self, key: str) -> None:
        """Asks a search to end, and to send its best."""
        self._relays[key].cancelled.set()

    async def abandon(self, key: str) -> None:
        """Ends a search by force."""
        self._relays.pop(key).abandoned.set()

    async def collect(self) -> News:
        """The messages since the last call. Waits a moment if there are none."""
        return await asyncio.to_thread(self._outbox.take)


def search(key: str) -> None:
    """The Dask task. It holds one of the worker's threads for as long as its search runs."""
    if relay := _expected.get(key):
        relay.run()


class _Outbox:
    """Keeps messages for the server, but only the newest incumbent of each search."""

    def __init__(self) -> None:
        self._payloads: dict[tuple[str, Kind], bytes] = {}
        self._filled = threading.Condition()
        self._taken = time.monotonic()

    @property
    def server_is_silent(self) -> bool:
        return time.monotonic() - self._taken > SILENCE_SECONDS

    def put(self, key: str, message: WorkerMessage) -> None:
        with self._filled:
            self._payloads[key, message.kind] = message.payload
            self._filled.notify()

    def take(self) -> News:
        with self._filled:
            self._taken = time.monotonic()
            self._filled.wait_for(lambda: self._payloads, CALL_SECONDS)
            payloads, self._payloads = self._payloads, {}
        return [(key, WorkerMessage(kind, payload)) for (key, kind), payload in payloads.items()]


class _Relay:
    def __init__(self, key: str, attempt: WorkerAttempt, outbox: _Outbox) -> None:
        self._key, self._attempt, self._outbox = key, attempt, outbox
        self.cancelled, self.abandoned = threading.Event(), threading.Event()

    def run(self) -> None:
        with closing(self._attempt):
            while not self.abandoned.is_set():
                if message := self._next_message():
                    self._outbox.put(self._key, message)
                    if message.is_last:
                        return

    def _next_message(self) -> WorkerMessage | None:
        if self._outbox.server_is_silent:
            return messages.lost("heard nothing from the server")
        if self.cancelled.is_set():
            self.cancelled.clear()
            self._attempt.cancel()
        return self._attempt.next_message(POLL_SECONDS)
