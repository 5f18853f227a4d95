"""Runs uvicorn on a thread of its own."""

import asyncio
import socket
import threading
from collections.abc import Sequence
from contextlib import suppress

import uvicorn
from starlette.routing import Route, Router
from uvicorn.protocols.http.h11_impl import H11Protocol

from taktline.model.errors import Fault, InputError
from taktline.server.http.subjects import holder_of
from taktline.server.security.tls import Tls
from taktline.wire.address import Address

GRACE_SECONDS = 5
"""Open calls have so long to send their best when the server stops."""
FIRST_REQUEST_SECONDS = 10
"""A new connection has so long to say what it wants."""


class WebServer:
    """Holds its port from its creation, and answers from `start` until `close`.

    If the address cannot be bound, it raises `InputError` at `place`, the flag that gave it.
    """

    def __init__(self, address: Address, place: str, tls: Tls | None) -> None:
        # Localhost has two addresses, and another user could listen on the one that is left.
        first, *others = address.on_loopback or [address]
        try:
            self._sockets = [_listening_on(first)]
        except (OSError, UnicodeError, TypeError) as error:
            cause = str(getattr(error, "strerror", "that is not a host name")).partition(" (")[0]
            message = f"cannot listen on {address}: {cause.lower()}."
            raise InputError([Fault(place, message)]) from None
        self.address = address._replace(port=self._sockets[0].getsockname()[1])
        for other in others:
            with suppress(OSError):
                self._sockets.append(_listening_on(other._replace(port=self.address.port)))

        self._router = Router(redirect_slashes=False)
        config = uvicorn.Config(
            self._router,
            http=_CertifiedProtocol,
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=GRACE_SECONDS,
            ssl_context_factory=(lambda *_: tls.context) if tls else None,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=[self._sockets], name="http")

    def start(self, routes: Sequence[Route], most_connections: int | None = None) -> None:
        """Begins to answer. Past the most connections, a request gets 503."""
        self._router.routes.extend(routes)
        self._server.config.limit_concurrency = most_connections
        self._thread.start()

    def stop(self) -> None:
        """Stops taking requests, and returns at once."""
        self._server.should_exit = True

    def close(self) -> None:
        """Waits for the open calls, and frees the port."""
        self.stop()
        if self._thread.is_alive():
            self._thread.join()
        for each in self._sockets:
            each.close()


class _CertifiedProtocol(H11Protocol):
    """Tells each request whose certificate it came with, which uvicorn does not."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.app_state = {"holder": holder_of(transport.get_extra_info("peercert") or {})}
        self.loop.call_later(FIRST_REQUEST_SECONDS, self._close_if_silent)

    def _close_if_silent(self) -> None:
        if not self.cycle:
            self.transport.close()


def _listening_on(address: Address) -> socket.socket:
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    is_dual = address.host == "::" and socket.has_dualstack_ipv6()
    listener = socket.create_server(address, family=family, dualstack_ipv6=is_dual)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Its connections inherit that.
    return listener
