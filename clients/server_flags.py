"""The flags of every command that can call a server."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from typer import Option

from taktline.server.address import DEFAULT_ADDRESS

if TYPE_CHECKING:
    from taktline.clients.client import Client


@dataclass(frozen=True)
class ServerFlags:
    server: Annotated[str | None, Option(metavar="HOST:PORT", help="The server to call.")] = None

    def connect(self) -> "Client":
        from taktline.clients.client import Client

        return Client(DEFAULT_ADDRESS if self.server is None else self.server)
