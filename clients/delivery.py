"""Prints and saves a solution. It is never lost over a file that cannot be written."""

import sys
from pathlib import Path

from taktline.clients import terminal
from taktline.clients.exits import ExitCode
from taktline.clients.output_flags import OutputFlags
from taktline.clients.summary import solution_rows
from taktline.formats.json_writer import to_json
from taktline.formats.solutions import require_writable, write_solution
from taktline.model.errors import Fault, InputError
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

WIDTH_OF_FILES = 100


def require_deliverable(flags: OutputFlags, line_file: Path | None = None) -> None:
    """Raises now what `deliver` would, so that no search is run in vain."""
    if flags.output:
        require_writable(flags.output)
        if line_file and flags.output.is_file() and flags.output.samefile(line_file):
            raise InputError([Fault("output", "that is the line's own file. Name another.")])


def deliver(line: Line, solution: Solution, flags: OutputFlags) -> ExitCode:
    as_json = flags.as_json
    try:
        if flags.output:
            write_solution(solution, flags.output)
    except InputError:
        terminal.tell("The solution could not be saved, so it goes to standard output as JSON.")
        as_json = True
        raise
    finally:
        if as_json:
            terminal.show(to_json(solution).splitlines())
        else:
            width = terminal.width(sys.stdout) or WIDTH_OF_FILES
            terminal.show(solution_rows(line, solution, width))
    return ExitCode.BALANCE if solution.balance.assignments else ExitCode.NO_BALANCE
