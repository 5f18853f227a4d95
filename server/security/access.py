"""Who may call, and whose jobs they reach."""

import secrets
from dataclasses import dataclass, field
from typing import NamedTuple

from taktline.model.errors import Fault, InputError
from taktline.server.errors import UnauthenticatedError
from taktline.server.security.tls import Tls
from taktline.server.security.tokens import Tokens, bearer_token_in
from taktline.wire.address import Address


class Caller(NamedTuple):
    """Who makes a call. Owners are stored with their jobs, so their form must last."""

    owner: str
    """The owner of the jobs that it submits."""
    reaches: tuple[str, ...] = ()
    """The other owners whose jobs it may read, end and delete."""
    retries: tuple[str, ...] = ()
    """The other owners whose jobs a repeated request id may give it."""

    @property
    def owners(self) -> tuple[str, ...]:
        """The owners of all jobs that it may use, its own first."""
        return self.owner, *self.reaches


USER = Caller("user", reaches=("anyone", "guest"), retries=("anyone",))
"""The user who runs the server, and has its private token. No guest can take its request ids."""
GUEST = Caller("guest", reaches=("anyone",))
"""A caller without that token, who can neither list nor find: a job's id is the key to it.

No id opens the user's jobs, since other users can read it among a command's arguments.
"""
ANYONE = Caller("anyone", reaches=("user", "guest"), retries=("user", "guest"))
"""Every caller of a server that is told to be insecure."""


@dataclass(frozen=True)
class Access:
    """The server's TLS and tokens, if it has any."""

    tls: Tls | None = None
    tokens: Tokens | None = None
    insecure: bool = False
    """Whether to do without TLS and authentication, beyond loopback too."""
    private_token: str = field(default_factory=secrets.token_hex, repr=False)

    @property
    def authenticates(self) -> bool:
        """Whether each caller needs a token of the token file, or a certificate."""
        return bool(self.tokens or (self.tls and self.tls.asks_for_certificates))

    @property
    def is_secure(self) -> bool:
        """Whether calls are both encrypted and authenticated."""
        return bool(self.tls) and self.authenticates

    @property
    def is_private(self) -> bool:
        """Whether the private token tells the server's user from guests, as it does by default."""
        return not (self.authenticates or self.insecure)

    def guard(self, address: Address, place: str) -> None:
        """Refuses an address that would open the server to a network."""
        if not (address.is_loopback or self.is_secure or self.insecure):
            message = (
                f"{address} is beyond loopback, which takes TLS (--tls-cert and --tls-key) and a "
                "way to authenticate (--token-file or --tls-ca). To do without, give --insecure."
            )
            raise InputError([Fault(place, message)])

    def caller(self, authorization: str | None, holder: str) -> Caller:
        """The caller with this `authorization` header, and a certificate that names `holder`."""
        if self.tokens:
            if authorization is None:
                raise UnauthenticatedError(
                    "this server needs a token: `authorization: Bearer TOKEN`."
                )
            if not (name := self.tokens.name_of(authorization)):
                raise UnauthenticatedError("this server does not know the token.")
            return Caller(f"name:{name}")
        if self.authenticates:
            if not holder:
                raise UnauthenticatedError("the client's certificate names nobody.")
            return Caller(holder)
        if self.insecure:
            return ANYONE
        given = bearer_token_in(authorization or "")
        return USER if secrets.compare_digest(given, self.private_token.encode()) else GUEST
