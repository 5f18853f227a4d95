"""The blocking client of a Taktline server. It runs the calls of `AsyncClient` without a loop."""

from collections.abc import AsyncGenerator, Awaitable, Callable, Generator
from functools import wraps
from typing import Concatenate, ParamSpec, Self, TypeVar, Unpack, cast

from taktline.clients.python.async_client import AsyncClient
from taktline.clients.python.connection import Settings
from taktline.clients.python.transport import BlockingTransport
from taktline.wire.address import DEFAULT_ADDRESS

P = ParamSpec("P")
T = TypeVar("T")


def _outcome(awaitable: Awaitable[T]) -> T:
    """Runs a coroutine that never suspends, as none does on a `BlockingTransport`."""
    try:
        next(awaitable.__await__())
    except StopIteration as end:
        return cast("T", end.value)
    raise AssertionError("a blocking call waited for an event loop")


def _blocking(
    call: Callable[Concatenate[AsyncClient, P], Awaitable[T]],
) -> Callable[Concatenate["Client", P], T]:
    @wraps(call)
    def method(self: "Client", /, *arguments: P.args, **keywords: P.kwargs) -> T:
        return _outcome(call(self._calls, *arguments, **keywords))

    return method


def _blocking_stream(
    call: Callable[Concatenate[AsyncClient, P], AsyncGenerator[T, None]],
) -> Callable[Concatenate["Client", P], Generator[T, None, None]]:
    @wraps(call)
    def method(
        self: "Client", /, *arguments: P.args, **keywords: P.kwargs
    ) -> Generator[T, None, None]:
        updates = call(self._calls, *arguments, **keywords)
        try:
            while (update := _outcome(anext(updates, None))) is not None:
                yield update
        finally:
            _outcome(updates.aclose())

    return method


class _BlockingCalls(AsyncClient):
    _transport_kind = BlockingTransport

    async def _called_back(self, outcome: object) -> None:
        """A blocking client has no loop on which to await what a callback returns."""


class Client:
    """Calls the server at `HOST:PORT`. Any number of threads may share a client.

    Malformed input raises the `InputError` that it would in-process. All else that fails raises
    `ServerError`. A call's `timeout` is its gRPC deadline in seconds, over all its attempts; a
    solve answers just before it. A call's `cancel` is a `threading.Event`.

    Args:
        tls: Encrypt, and trust the public authorities, or those of `SSL_CERT_FILE`. Each of the
            three files implies it.
        tls_ca: A PEM file of the authorities to trust in their place.
        tls_cert: A PEM file of the client's certificate.
        tls_key: A PEM file of that certificate's key.
        token: The bearer token. `TAKTLINE_TOKEN` unless given; "" for none. The private token of
            a server that the same user runs on this machine is found without it.
        insecure: Send the token beyond loopback even without TLS.
        retry_for: Seconds to go on trying a server that is away or busy. Unless given: 2 if it has
            never answered, and else 15, or 300 for a watch.
    """

    def __init__(self, address: str = DEFAULT_ADDRESS, **settings: Unpack[Settings]) -> None:
        self._calls = _BlockingCalls(address, **settings)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    close = _blocking(AsyncClient.close)
    solve = _blocking(AsyncClient.solve)
    solve_stream = _blocking_stream(AsyncClient.solve_stream)
    sequence = _blocking(AsyncClient.sequence)
    sequence_stream = _blocking_stream(AsyncClient.sequence_stream)
    check = _blocking(AsyncClient.check)
    simulate = _blocking(AsyncClient.simulate)
    rotate = _blocking(AsyncClient.rotate)
    info = _blocking(AsyncClient.info)
    study = _blocking(AsyncClient.study)
    submit = _blocking(AsyncClient.submit)
    submit_sequence = _blocking(AsyncClient.submit_sequence)
    get = _blocking(AsyncClient.get)
    find = _blocking(AsyncClient.find)
    get_with_request = _blocking(AsyncClient.get_with_request)
    watch = _blocking_stream(AsyncClient.watch)
    wait = _blocking(AsyncClient.wait)
    list = _blocking(AsyncClient.list)
    cancel = _blocking(AsyncClient.cancel)
    delete = _blocking(AsyncClient.delete)
