"""`taktline sequence`."""

from pathlib import Path

from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.flags.search import BALANCE_FILE, BudgetFlags


def sequence(
    *,
    line_file: LineFile,
    solution_file: Path | None = BALANCE_FILE,
    limits: BudgetFlags,
    outputs: OutputFlags,
    connection: ServerFlags,
) -> ExitCode:
    """Find the order in which to launch the line's orders.

    It has the fewest spacing faults, and then the least overload on the balance of SOLUTION.
    Without one, only the spacing counts. As .csv or .xlsx, --output is the launch list.

    Ctrl-C stops the search and prints the best so far.
    """
    from taktline.clients.cli.output.results import holds_one_table, require_deliverable
    from taktline.clients.cli.running import solving

    line, given, keywords = limits.sequence_request(line_file, solution_file)
    spared = line_file.files
    if given and given.balance.assignments and holds_one_table(outputs.output):
        spared["the balance's own file, which a launch list would replace"] = solution_file
    require_deliverable(outputs, spared)
    return solving.run_sequence(line, given, keywords, connection, outputs)
