"""Prints and saves a solution. It is never lost over a file that cannot be written."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.browser import show_page
from taktline.clients.cli.output.saving import Saved, Spared, require_writable, try_saving
from taktline.clients.cli.text.phrases import is_sequence_alone
from taktline.clients.cli.text.summary import solution_rows
from taktline.clients.python.reports import require_page_name, save_report
from taktline.formats.json.writer import to_json
from taktline.formats.solutions import require_solution_name, write_solution
from taktline.formats.tables.writing import SEPARATORS
from taktline.model.errors import Fault, InputError
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

WIDTH_OF_FILES = 100


def require_deliverable(
    flags: OutputFlags,
    spared: Spared | None = None,
    require_name: Callable[[Path], None] = require_solution_name,
) -> None:
    """Raises now what saving `--output` and `--report` would, so that no search is run in vain."""
    if flags.output:
        require_name(flags.output)
        require_writable(flags.output, spared or {}, "output")
    if flags.report:
        require_page_name(flags.report)
        taken = {**(spared or {}), "the file of --output": flags.output}
        require_writable(flags.report, taken, "report")
    elif flags.open_report:
        raise InputError([Fault("--open", "there is no page to open. Add --report FILE.html.")])


def holds_one_table(path: Path | None) -> bool:
    """Whether the file has room for a balance or a launch list, and not for both."""
    return path is not None and path.suffix.lower() in SEPARATORS


def deliver(line: Line | ValidLine, solution: Solution, flags: OutputFlags) -> ExitCode:
    """Prints and saves the solution. Raises for failed destinations only after trying all."""
    message = line.message if isinstance(line, ValidLine) else line
    write = partial(write_solution, solution, line=message, launch_list=is_sequence_alone(solution))
    output = try_saving(flags.output, write)
    page = Saved(None)
    try:
        page = try_saving(flags.report, lambda path: save_report(line, solution, path))
    finally:
        # From the JSON, `taktline report` can still draw the page.
        needed = output if flags.output else page
        if unsaved := bool(needed.faults and not needed.path):
            terminal.tell("The solution could not be saved, so it goes to standard output as JSON.")
        _print(line, solution, flags.as_json or unsaved)
    if page.path:
        show_page(page.path, flags.open_report)
    if faults := output.faults + page.faults:
        raise InputError(faults)
    found = solution.balance.assignments or solution.sequence.orders
    return ExitCode.BALANCE if found else ExitCode.NO_BALANCE


def _print(line: Line | ValidLine, solution: Solution, as_json: bool) -> None:
    if as_json:
        terminal.show(to_json(solution).splitlines())
    else:
        width = terminal.width(sys.stdout) or WIDTH_OF_FILES
        # A job's line was validated by the server.
        valid = line if isinstance(line, ValidLine) else ValidLine(line)
        terminal.show(solution_rows(valid, solution, width))
