"""`taktline server-info`."""

import typer

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import reported
from taktline.clients.cli.flags.connection import ServerFlags


def server_info(context: typer.Context, connection: ServerFlags) -> None:
    """Print a server's version, its limits and the rules that it knows, as JSON."""
    from taktline.formats.json.writer import to_json

    with reported(context), connection.connect() as client:
        terminal.show(to_json(client.info()).splitlines())
