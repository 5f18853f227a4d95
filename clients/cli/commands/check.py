"""`taktline check`."""

from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.declaring import argument, flag
from taktline.clients.cli.flags.launch_order import LaunchFlags
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import AS_JSON


def check(
    *,
    line_file: LineFile,
    solution_file: Path | None = argument("SOLUTION", "A .json, .csv or .xlsx.", None),
    launch_flags: LaunchFlags,
    time_limit: float | None = flag("SECONDS", "For finding missing start times. 10 unless told."),
    as_json: bool = AS_JSON,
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

    line = line_file.read(needs_cycle=False)
    solution, people = launch_flags.read_solution(solution_file, line, line_file)
    needs_cycle = solution.balance.assignments or not solution.sequence.orders
    if needs_cycle and not line.message.HasField("cycle_time"):
        # Reading again words the fault as every other command does.
        cycle = solution.cycle_time
        line = at_cycle(line, cycle) if cycle else line_file.read()
    result = check_valid_line(line, solution, time_limit)
    rows = to_json(result).splitlines() if as_json else verdict_rows(line, solution, result, people)
    terminal.show(rows)
    return ExitCode.BALANCE if result.valid else ExitCode.NO_BALANCE
