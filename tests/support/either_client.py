"""Both clients behind one blocking face, so that each test of a client holds for both."""

import asyncio
import inspect
import threading
from contextlib import ExitStack

import pytest

from taktline.clients.python.async_client import AsyncClient
from taktline.clients.python.client import Client


class Blocking:
    """An `AsyncClient` whose loop runs on a thread of its own."""

    def __init__(self, address, **settings):
        self._client = AsyncClient(address, **settings)
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever)
        self._thread.start()

    def __getattr__(self, name):
        def call(*arguments, **options):
            outcome = getattr(self._client, name)(*arguments, **options)
            return self._updates(outcome) if inspect.isasyncgen(outcome) else self._run(outcome)

        return call

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.close()
        self._run(self._loop.shutdown_asyncgens())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def _run(self, awaitable):
        async def outcome():
            return await awaitable

        return asyncio.run_coroutine_threadsafe(outcome(), self._loop).result()

    def _updates(self, stream):
        try:
            while (update := self._run(anext(stream, None))) is not None:
                yield update
        finally:
            if self._loop.is_running():
                self._run(stream.aclose())


@pytest.fixture(params=["sync", "async"])
def connect(request):
    """Makes a client. `connect.event()` is a `cancel` for it, to be set from its callbacks."""
    with ExitStack() as clients:

        def connect(address, **settings):
            kind = Client if request.param == "sync" else Blocking
            return clients.enter_context(kind(address, **settings))

        connect.event = threading.Event if request.param == "sync" else asyncio.Event
        yield connect
