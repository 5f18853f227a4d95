"""`taktline check`."""

from pathlib import Path
from typing import Annotated

import typer

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.launch_order import LaunchFlags
from taktline.clients.cli.flags.line import LineFile, LineFlags
from taktline.clients.cli.flags.output import AsJson


def check(
    line_file: LineFile,
    solution_file: Annotated[
        Path | None,
        typer.Argument(metavar="SOLUTION", readable=False, help="A .json, .csv or .xlsx."),
    ] = None,
    *,
    line_flags: LineFlags,
    launch_flags: LaunchFlags,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="For finding missing start times. 10 unless told."),
    ] = None,
    as_json: AsJson = False,
) -> ExitCode:
    """Name every rule that a balance breaks, and cost its sequence.

    Where it leaves start times or workers out, find them, or say why there are none. If the time
    limit ends before either, the verdict is "undecided", and the exit code is 1.

    On a line with orders, give the spacing faults and the overload of the solution's sequence, or
    else of the orders as listed. Without SOLUTION, give the spacing faults alone.
    """
    from taktline.clients.cli.text.verdict import verdict_rows
    from taktline.clients.python.checking import at_cycle, check_valid_line
    from taktline.formats.json.writer import to_json

    line = line_flags.read(line_file, needs_cycle=False)
    solution = launch_flags.read_solution(solution_file, line, line_file, line_flags)
    needs_cycle = solution.balance.assignments or not solution.sequence.orders
    if needs_cycle and not line.message.HasField("cycle_time"):
        # Reading again words the fault as every other command does.
        cycle = solution.cycle_time
        line = at_cycle(line, cycle) if cycle else line_flags.read(line_file)
    result = check_valid_line(line, solution, time_limit)
    rows = to_json(result).splitlines() if as_json else verdict_rows(line, solution, result)
    terminal.show(rows)
    return ExitCode.BALANCE if result.valid else ExitCode.NO_BALANCE
