"""`taktline server-info`."""

from taktline.clients.cli import terminal
from taktline.clients.cli.flags.connection import ServerFlags


def server_info(connection: ServerFlags) -> None:
    """Print a server's version, its limits and the rules that it knows, as JSON."""
    from taktline.formats.json.writer import to_json

    with connection.connect() as client:
        terminal.show(to_json(client.info()).splitlines())
