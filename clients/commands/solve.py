"""`taktline solve`."""

import typer

from taktline.clients.exits import reported
from taktline.clients.line_flags import LineFile, LineFlags
from taktline.clients.output_flags import OutputFlags
from taktline.clients.search_flags import SearchFlags
from taktline.clients.server_flags import ServerFlags


def solve(
    context: typer.Context,
    line_file: LineFile,
    line_flags: LineFlags,
    search: SearchFlags,
    outputs: OutputFlags,
    where: ServerFlags,
) -> None:
    """Find a balance with the fewest workers.

    Ctrl-C stops the search and prints the best so far.
    """
    from taktline.clients import solving
    from taktline.clients.delivery import require_deliverable

    with reported(context):
        line, keywords = search.request(line_file, line_flags)
        require_deliverable(outputs, line_file)
        raise typer.Exit(solving.run(line, keywords, where, outputs))
