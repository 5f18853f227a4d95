"""Where a client's server is, and how to be let in."""

from numbers import Real
from typing import TypedDict

import grpc

from taktline.clients.python.credentials import File, bearer_token, tls_credentials
from taktline.clients.python.errors import ServerError
from taktline.model.errors import Fault, InputError
from taktline.wire.address import Address
from taktline.wire.channel import CLIENT_OPTIONS

_RECONNECTING = [
    # gRPC's own pauses grow to two minutes, and would hide a server that is back.
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    ("grpc.dns_min_time_between_resolutions_ms", 1000),
    # Despite its name, this is how long a host may take to accept a connection.
    ("grpc.min_reconnect_backoff_ms", 5000),
    # Otherwise a new client would inherit the failed connection of another.
    ("grpc.use_local_subchannel_pool", 1),
]


class Settings(TypedDict, total=False):
    """The keywords of both clients. See `Client` for their meanings."""

    tls: bool
    tls_ca: File | None
    tls_cert: File | None
    tls_key: File | None
    token: str | None
    insecure: bool
    retry_for: float | None


class Connection:
    """A client's checked settings. Raises `InputError` if they are faulty or expose the token."""

    def __init__(
        self,
        address: str,
        *,
        tls: bool = False,
        tls_ca: File | None = None,
        tls_cert: File | None = None,
        tls_key: File | None = None,
        token: str | None = None,
        insecure: bool = False,
        retry_for: float | None = None,
    ) -> None:
        self.address = Address.parse(address, "server")
        self.uses_tls = tls or any(file is not None for file in (tls_ca, tls_cert, tls_key))
        self._credentials = tls_credentials(tls_ca, tls_cert, tls_key) if self.uses_tls else None

        token = bearer_token(token)
        if token and not (self.uses_tls or self.address.is_loopback or insecure):
            message = f"is needed to send a token to {self.address}, unless told to be insecure."
            raise InputError([Fault("tls", message)])
        self.headers = (("authorization", f"Bearer {token}"),) if token else ()

        if retry_for is not None and not (isinstance(retry_for, Real) and float(retry_for) >= 0):
            raise InputError([Fault("retry_for", f"must be 0 or more seconds, not {retry_for!r}")])
        self.retry_for = None if retry_for is None else float(retry_for)
        self.has_answered = False
        """Whether there has been a server at the address, so that one may be waited for."""
        self.server_version = ""
        """Asked for when the server turns out to be too old. The first releases do not say."""

    def channel(self) -> grpc.Channel:
        """Opens a blocking channel to the server."""
        if self._credentials:
            return grpc.secure_channel(self._target, self._credentials, self._options)
        return grpc.insecure_channel(self._target, self._options)

    def async_channel(self) -> grpc.aio.Channel:
        """Opens an asyncio channel to the server."""
        if self._credentials:
            return grpc.aio.secure_channel(self._target, self._credentials, self._options)
        return grpc.aio.insecure_channel(self._target, self._options)

    def closed_error(self) -> ServerError:
        """The error of a call whose client was closed while it ran."""
        return ServerError(f"the client of {self.address} was closed during the call.", "CANCELLED")

    @property
    def _target(self) -> str:
        return f"dns:///{self.address}"

    @property
    def _options(self) -> list[tuple[str, int]]:
        # A proxy named in the environment would take "localhost" for itself.
        proxy = ("grpc.enable_http_proxy", int(not self.address.is_loopback))
        return [*CLIENT_OPTIONS, *_RECONNECTING, proxy]
