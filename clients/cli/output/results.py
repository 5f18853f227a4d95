"""Prints and saves a solution or a study. Neither is lost over a file that cannot be written."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.browser import show_page
from taktline.clients.cli.output.saving import Saved, Spared, require_writable, try_saving
from taktline.clients.cli.text.phrases import is_sequence_alone
from taktline.clients.cli.text.study import study_rows
from taktline.clients.cli.text.summary import solution_rows
from taktline.clients.python.reports import require_page_name, write_report, write_study_report
from taktline.formats.files.findings import refusal
from taktline.formats.files.saving import ResultFile, save
from taktline.formats.files.written import ResultKind
from taktline.formats.json.writer import to_json
from taktline.formats.solutions import require_solution_name, write_solution
from taktline.formats.tables.writing import SEPARATORS, WORKBOOK, Grid, encode_grids
from taktline.model.errors import InputError
from taktline.model.valid_line import ValidLine
from taktline.report.study_table import study_table
from taktline.v1.solution_pb2 import Solution
from taktline.v1.study_pb2 import StudyResult

WIDTH_OF_FILES = 100


def require_deliverable(
    flags: OutputFlags, spared: Spared | None = None, *, of_study: bool = False
) -> None:
    """Raises now what saving `--output` and `--report` would, so that no search is run in vain."""
    if flags.output:
        (_require_study_name if of_study else require_solution_name)(flags.output)
        require_writable(flags.output, spared or {}, "output")
    if flags.report:
        require_page_name(flags.report)
        taken = {**(spared or {}), "the file of --output": flags.output}
        require_writable(flags.report, taken, "report")
    elif flags.open_report:
        raise refusal("there is no page to open. Add --report FILE.html.", "--open")


def holds_one_table(path: Path | None) -> bool:
    """Whether the file has room for a balance or a launch list, and not for both."""
    return path is not None and path.suffix.lower() in SEPARATORS


def has_result(solution: Solution) -> bool:
    """Whether the solution has a balance or a sequence."""
    return bool(solution.balance.assignments or solution.sequence.orders)


def deliver(line: ValidLine, solution: Solution, flags: OutputFlags) -> ExitCode:
    """Prints and saves the solution."""
    as_list, width = is_sequence_alone(solution), terminal.width(sys.stdout) or WIDTH_OF_FILES
    write = partial(write_solution, solution, line=line.message, launch_list=as_list)
    draw = partial(write_report, line, solution)
    _deliver(solution, flags, write, draw, partial(solution_rows, line, solution, width))
    return ExitCode.BALANCE if has_result(solution) else ExitCode.NO_BALANCE


def deliver_study(line: ValidLine, result: StudyResult, flags: OutputFlags) -> ExitCode:
    """Prints and saves the study."""
    rows = partial(study_rows, line.message, result)
    draw = partial(write_study_report, line, result)
    _deliver(result, flags, partial(_write_study, result), draw, rows)
    balanced = any(case.solution.workers for case in result.cases)
    return ExitCode.BALANCE if balanced else ExitCode.NO_BALANCE


def _deliver(
    result: Solution | StudyResult,
    flags: OutputFlags,
    write: Callable[[Path], object],
    draw: Callable[[Path], object],
    rows: Callable[[], Iterable[str]],
) -> None:
    """Raises the faults of the files only after it has tried them all, and has printed."""
    output, page = try_saving(flags.output, write), Saved(None)
    try:
        page = try_saving(flags.report, draw)
    finally:
        # From the JSON, a page can still be drawn.
        needed = output if flags.output else page
        if unsaved := bool(needed.faults and not needed.path):
            what = "solution" if isinstance(result, Solution) else "study"
            terminal.tell(f"The {what} could not be saved, so it goes to standard output as JSON.")
        terminal.show(to_json(result).splitlines() if flags.as_json or unsaved else rows())
    if page.path:
        show_page(page.path, flags.open_report)
    if faults := output.faults + page.faults:
        raise InputError(faults)


def _write_study(result: StudyResult, path: Path) -> None:
    if path.suffix.lower() == ".json":
        data = to_json(result).encode()
    else:
        data = encode_grids(path, {"Table": Grid(*study_table(result))})
    save(path, ResultFile(ResultKind.STUDY, data))


def _require_study_name(path: Path) -> None:
    """A device such as /dev/stdout has no extension, and gets CSV."""
    if path.suffix.lower() not in (*SEPARATORS, WORKBOOK, ".json", ""):
        message = f"a study is saved as .csv, .tsv, .xlsx or .json, not as {path.suffix}."
        raise refusal(message, str(path))
