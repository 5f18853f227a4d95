"""The flags of every command that can call a server."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from taktline.wire.address import DEFAULT_ADDRESS

if TYPE_CHECKING:
    from taktline.clients.python.client import Client


def _flag(name: str, meaning: str, metavar: str | None = None) -> Any:
    variable = f"TAKTLINE_{name.upper().replace('-', '_')}"
    # The client words the fault of an unreadable file itself.
    return Option(f"--{name}", metavar=metavar, envvar=variable, readable=False, help=meaning)


@dataclass(frozen=True)
class ServerFlags:
    """The flags of a server, each named as the keyword of `Client` that it sets.

    No flag takes the token, since other users of the machine can read a command's arguments.
    """

    server: Annotated[
        str | None, _flag("server", "The server to call, with any TAKTLINE_TOKEN.", "HOST:PORT")
    ] = None
    tls: Annotated[bool, _flag("tls", "Use TLS. Each of its files implies it.")] = False
    tls_ca: Annotated[
        Path | None, _flag("tls-ca", "Who signed the server's certificate.", "FILE")
    ] = None
    tls_cert: Annotated[Path | None, _flag("tls-cert", "The client's certificate.", "FILE")] = None
    tls_key: Annotated[Path | None, _flag("tls-key", "That certificate's key.", "FILE")] = None
    insecure: Annotated[
        bool, _flag("insecure", "Send the token beyond loopback even without TLS.")
    ] = False
    retry_for: Annotated[
        float | None, _flag("retry-for", "How long to try a busy or absent server.", "SECONDS")
    ] = None

    def connect(self) -> "Client":
        """A client of the server that the flags name, or of the default address."""
        from taktline.clients.python.client import Client

        settings = {flag.name: getattr(self, flag.name) for flag in fields(ServerFlags)}
        address = settings.pop("server")
        return Client(DEFAULT_ADDRESS if address is None else address, **settings)
