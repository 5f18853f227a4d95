"""`taktline serve`."""

from typing import Annotated

import typer

from taktline.clients.exits import reported
from taktline.server.address import DEFAULT_ADDRESS, Address


def serve(
    context: typer.Context,
    listen: Annotated[
        str, typer.Option(metavar="HOST:PORT", help="Port 0 takes any free port.")
    ] = DEFAULT_ADDRESS,
) -> None:
    """Solve and check over gRPC, until Ctrl-C or SIGTERM."""
    from taktline.clients import serve_command

    with reported(context):
        serve_command.run(Address.parse(listen, "listen"))
