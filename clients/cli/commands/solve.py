"""`taktline solve`."""

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.flags.search import SearchFlags


def solve(
    line_file: LineFile, search: SearchFlags, outputs: OutputFlags, connection: ServerFlags
) -> ExitCode:
    """Find a balance with the fewest workers.

    On a line with orders, then change the balance and the sequence together for the least overload.

    Ctrl-C stops the search and prints the best so far.
    """
    from taktline.clients.cli.output.results import holds_one_table, require_deliverable
    from taktline.clients.cli.running import solving
    from taktline.model.options import Options

    line, keywords = search.request(line_file)
    require_deliverable(outputs, line_file.files)
    if holds_one_table(outputs.output) and "overload" in Options(**keywords).aims(line.message):
        both = "As .xlsx or .json it would keep the sequence too."
        terminal.tell(f"note: {outputs.output} will hold the balance alone. {both}")
    return solving.run(line, keywords, connection, outputs)
