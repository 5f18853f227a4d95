"""Where a client's server is, and how to be let in."""

import os
import re
import ssl
from numbers import Real
from typing import NamedTuple, TypedDict

import grpc

from taktline.model.errors import Fault, InputError
from taktline.wire.address import Address
from taktline.wire.certificates import File, read_certificates, read_key_pair
from taktline.wire.channel import CLIENT_OPTIONS
from taktline.wire.private_token import own_server

TOKEN_VARIABLE = "TAKTLINE_TOKEN"
ROOTS_VARIABLE = "SSL_CERT_FILE"
GRPC_ROOTS_VARIABLE = "GRPC_DEFAULT_SSL_ROOTS_FILE_PATH"
"""gRPC reads this variable itself, and it wins."""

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


class Route(NamedTuple):
    """Where an attempt at a call goes, and the token that goes with it, if any."""

    address: Address
    token: str

    @property
    def headers(self) -> tuple[tuple[str, str], ...]:
        """The metadata of the attempt."""
        return (("authorization", f"Bearer {self.token}"),) if self.token else ()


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
        uses_tls = tls or any(file is not None for file in (tls_ca, tls_cert, tls_key))
        self.credentials = _credentials(tls_ca, tls_cert, tls_key) if uses_tls else None
        # A proxy named in the environment would take "localhost" for itself.
        proxy = ("grpc.enable_http_proxy", int(not self.address.is_loopback))
        self.options = [*CLIENT_OPTIONS, *_RECONNECTING, proxy]

        self.token = _token(token)
        if self.token and not (uses_tls or self.address.is_loopback or insecure):
            message = f"is needed to send a token to {self.address}, unless told to be insecure."
            raise InputError([Fault("tls", message)])

        if retry_for is not None and not (isinstance(retry_for, Real) and float(retry_for) >= 0):
            raise InputError([Fault("retry_for", f"must be 0 or more seconds, not {retry_for!r}")])
        self.retry_for = None if retry_for is None else float(retry_for)
        self.has_answered = False
        """Whether there has been a server at the address, so that one may be waited for."""

    def route(self) -> Route:
        """The route of an attempt made now: with the private token, if the server is the user's.

        That goes to the server's own IP address, since another user may listen on the other address
        of localhost. With TLS the name stays, and the certificate shows who listens.
        """
        if not (own := own_server(self.address)):
            return Route(self.address, self.token)
        return Route(self.address if self.credentials else own[0], own[1])


def _credentials(ca: File | None, cert: File | None, key: File | None) -> grpc.ChannelCredentials:
    """Without `ca`, the authorities of `SSL_CERT_FILE` are trusted, or else the public ones."""
    place = "tls_ca"
    if ca is None and not os.environ.get(GRPC_ROOTS_VARIABLE):
        place, ca = ROOTS_VARIABLE, os.environ.get(ROOTS_VARIABLE) or None
    authorities = None if ca is None else read_certificates(ca, place)
    if cert is None and key is None:
        return grpc.ssl_channel_credentials(authorities)
    key_pair = read_key_pair(cert, key, ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
    return grpc.ssl_channel_credentials(authorities, *key_pair)


def _token(given: str | None) -> str:
    """The given token, or else the environment's. It is empty if there is none."""
    token = (os.environ.get(TOKEN_VARIABLE, "") if given is None else given).strip()
    if not re.fullmatch(r"[!-~]*", token):
        place = TOKEN_VARIABLE if given is None else "token"
        message = "must be one word of printable ASCII. Give the token alone, without its name."
        raise InputError([Fault(place, message)])
    return token
