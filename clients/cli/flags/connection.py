"""The flags of every command that can call a server."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

from taktline.clients.cli.flags.declaring import env_flag
from taktline.wire.address import DEFAULT_ADDRESS

if TYPE_CHECKING:
    from taktline.clients.python.client import Client


@dataclass(frozen=True)
class ServerFlags:
    """The flags of a server, each named as the keyword of `Client` that it sets.

    No flag takes the token, since other users of the machine can read a command's arguments.
    """

    server: str | None = env_flag("HOST:PORT", "The server to call, with any TAKTLINE_TOKEN.")
    tls: bool = env_flag(None, "Use TLS. Each of its files implies it.", default=False)
    tls_ca: Path | None = env_flag("FILE", "Who signed the server's certificate.")
    tls_cert: Path | None = env_flag("FILE", "The client's certificate.")
    tls_key: Path | None = env_flag("FILE", "That certificate's key.")
    insecure: bool = env_flag(
        None, "Send the token beyond loopback even without TLS.", default=False
    )
    retry_for: float | None = env_flag("SECONDS", "How long to try a busy or absent server.")

    def connect(self) -> "Client":
        """A client of the server that the flags name, or of the default address."""
        from taktline.clients.python.client import Client

        settings = {each.name: getattr(self, each.name) for each in fields(ServerFlags)}
        address = settings.pop("server")
        return Client(DEFAULT_ADDRESS if address is None else address, **settings)
