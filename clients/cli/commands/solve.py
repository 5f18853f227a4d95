"""`taktline solve`."""

import typer

from taktline.clients.cli.exits import reported
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.line import LineFile, LineFlags
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.flags.search import SearchFlags


def solve(
    context: typer.Context,
    line_file: LineFile,
    line_flags: LineFlags,
    search: SearchFlags,
    outputs: OutputFlags,
    connection: ServerFlags,
) -> None:
    """Find a balance with the fewest workers.

    On a line with orders, then change the balance and the sequence together for the least overload.

    Ctrl-C stops the search and prints the best so far.
    """
    from taktline.clients.cli.output.solutions import require_deliverable, require_tables_kept
    from taktline.clients.cli.running import solving

    with reported(context):
        line, keywords = search.request(line_file, line_flags)
        require_tables_kept(outputs, line_flags)
        require_deliverable(outputs, line_file)
        raise typer.Exit(solving.run(line, keywords, connection, outputs))
