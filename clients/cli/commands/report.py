"""`taktline report`."""

from dataclasses import MISSING
from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.declaring import argument, flag
from taktline.clients.cli.flags.launch_order import LaunchFlags
from taktline.clients.cli.flags.line import LineFile
from taktline.clients.cli.flags.output import OPEN_REPORT


def report(
    *,
    line_file: LineFile,
    solution_file: Path = argument("SOLUTION", "A .json, .csv or .xlsx."),
    launch_flags: LaunchFlags,
    output: Path = flag("FILE.html", "The page to write.", default=MISSING),
    open_report: bool = OPEN_REPORT,
) -> ExitCode:
    """Draw a solution as one HTML page.

    A balance that breaks rules is drawn too, with each violation marked; the exit code is then 1.
    """
    from taktline.clients.cli.output.browser import show_page
    from taktline.clients.cli.output.saving import require_writable, save_or_raise
    from taktline.clients.cli.text.verdict import undecided_note
    from taktline.clients.python.reports import require_page_name, write_report
    from taktline.model.wording import counted
    from taktline.v1.solution_pb2 import Rule

    require_page_name(output)
    spared = line_file.files | {"the solution's own file": solution_file}
    require_writable(output, spared, "output")
    line = line_file.read(needs_cycle=False)
    solution, _ = launch_flags.read_solution(solution_file, line, line_file)
    if not line.message.HasField("cycle_time") and solution.balance.assignments:
        # Reading again words the fault as every other command does.
        line = line if solution.cycle_time else line_file.read()
    if line_file.cycle_time is not None and line.message.cycle_time != solution.cycle_time:
        solution.ClearField("cycle_time_bound")
    verdict = save_or_raise(output, lambda path: write_report(line, solution, path))
    if verdict.violations:
        of_sequence = all(each.rule == Rule.RULE_SEQUENCE for each in verdict.violations)
        violations = counted(len(verdict.violations), "violation")
        terminal.tell(f"The {'sequence' if of_sequence else 'balance'} is invalid: {violations}.")
    elif verdict.undecided_stations:
        terminal.tell(f"The check is undecided: {undecided_note(verdict)}")
    show_page(output, open_report)
    return ExitCode.BALANCE if verdict.valid else ExitCode.NO_BALANCE
