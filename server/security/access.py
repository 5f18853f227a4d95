"""Who may call, and whose jobs they see."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

import grpc

from taktline.model.errors import Fault, InputError
from taktline.server.errors import UnauthenticatedError
from taktline.server.security.tls import Tls
from taktline.server.security.tokens import Tokens
from taktline.wire.address import Address

ANYONE = "anyone"


@dataclass(frozen=True)
class Access:
    """The server's TLS and tokens, if it has any."""

    tls: Tls | None = None
    tokens: Tokens | None = None
    insecure: bool = False
    """Whether to listen beyond loopback even without TLS or authentication."""

    @property
    def is_secure(self) -> bool:
        """Whether calls are both encrypted and authenticated."""
        return bool(self.tls and (self.tokens or self.tls.asks_for_certificates))

    def guard(self, address: Address, place: str) -> None:
        """Refuses an address that would open the server to a network."""
        if not (address.is_loopback or self.is_secure or self.insecure):
            message = (
                f"{address} is beyond loopback, which takes TLS (--tls-cert and --tls-key) and a "
                "way to authenticate (--token-file or --tls-ca). To do without, give --insecure."
            )
            raise InputError([Fault(place, message)])

    def caller(self, context: grpc.ServicerContext) -> str:
        """The owner of the caller's jobs. This text is stored with them, so its form must last."""
        if self.tokens:
            header = dict(context.invocation_metadata()).get("authorization")
            if not isinstance(header, str):
                raise UnauthenticatedError(
                    "this server needs a token: `authorization: Bearer TOKEN`."
                )
            if not (name := self.tokens.name_of(header)):
                raise UnauthenticatedError("this server does not know the token.")
            return f"name:{name}"
        if self.tls and self.tls.asks_for_certificates:
            return _holder(context)
        return ANYONE


def _holder(context: grpc.ServicerContext) -> str:
    """A certificate may leave its subject empty, and name its holder by alternative names alone."""
    peer = context.auth_context()
    for kind, key in (("subject", "x509_subject"), ("names", "x509_subject_alternative_name")):
        if names := b",".join(sorted(cast("Iterable[bytes]", peer.get(key, ())))):
            return f"{kind}:{names.decode(errors='backslashreplace')}"
    raise UnauthenticatedError("the client's certificate names nobody.")
