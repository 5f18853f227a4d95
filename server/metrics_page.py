"""Serves the metrics over HTTP for Prometheus, and `/healthz` and `/readyz` for probes."""

import socket
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

from prometheus_client.exposition import choose_encoder

from taktline.model.errors import Fault, InputError
from taktline.server.monitoring.health import Health
from taktline.server.monitoring.metrics import REGISTRY
from taktline.server.security.access import Access
from taktline.wire.address import Address

REQUEST_SECONDS = 10.0
"""A scraper has so long to say what it wants."""
MOST_SCRAPERS = 16
POLL_SECONDS = 0.1


class MetricsPage(ThreadingTCPServer):
    """Asks of a scraper the same certificate and token that `access` asks of a caller.

    A probe needs no token, as a call to the health service needs none.
    """

    allow_reuse_address = True
    daemon_threads = True

    def __init__(self, address: Address, access: Access, health: Health) -> None:
        self.health = health
        self.tokens = access.tokens
        self._tls = access.tls.context if access.tls else None
        self._scrapers = threading.Semaphore(MOST_SCRAPERS)
        self.address_family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        try:
            super().__init__(address, _Scrape)
        except (OSError, UnicodeError, TypeError) as error:
            cause = str(getattr(error, "strerror", "that is not a host name")).lower()
            raise InputError([Fault("metrics", f"cannot listen on {address}: {cause}.")]) from None
        self.address = address._replace(port=self.server_address[1])
        threading.Thread(target=self.serve_forever, args=(POLL_SECONDS,), name="metrics").start()

    def close(self) -> None:
        """Stops answering, and frees the port."""
        self.shutdown()
        self.server_close()

    def finish_request(self, request: object, client_address: tuple[str, int]) -> None:
        """Runs on the connection's own thread, where a slow handshake holds up nobody."""
        assert isinstance(request, socket.socket)
        if not self._scrapers.acquire(blocking=False):
            return
        try:
            request.settimeout(REQUEST_SECONDS)
            tls = self._tls
            with tls.wrap_socket(request, server_side=True) if tls else request.dup() as connection:
                _Scrape(connection, client_address, self)
        finally:
            self._scrapers.release()

    def handle_error(self, request: object, client_address: object) -> None:
        """A scraper that hangs up, or fails the handshake, is not logged."""


class _Scrape(BaseHTTPRequestHandler):
    server: MetricsPage

    def do_GET(self) -> None:
        path, tokens = self.path.partition("?")[0], self.server.tokens
        if path == "/readyz" and (obstacles := sorted(self.server.health.obstacles)):
            self._send(HTTPStatus.SERVICE_UNAVAILABLE, f"{'; '.join(obstacles)}\n".encode())
        elif path in ("/healthz", "/readyz"):
            self._send(HTTPStatus.OK, b"ok\n")
        elif path != "/metrics":
            self._send(HTTPStatus.NOT_FOUND, b"the pages are /metrics, /healthz and /readyz\n")
        elif tokens and not tokens.name_of(self.headers.get("Authorization", "")):
            self._send(HTTPStatus.UNAUTHORIZED, b"this page needs a token\n")
        else:
            encode, content_type = choose_encoder(self.headers.get("Accept", ""))
            self._send(HTTPStatus.OK, encode(REGISTRY), content_type)

    do_HEAD = do_GET  # noqa: N815

    def _send(self, status: HTTPStatus, page: bytes, content_type: str = "text/plain") -> None:
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(page)))
        if status is HTTPStatus.UNAUTHORIZED:
            self.send_header("WWW-Authenticate", 'Bearer realm="taktline"')
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(page)

    def log_message(self, format: str, *args: object) -> None:
        """Scrapes are not logged."""
