"""Prints and saves a solution or a study. Neither is lost over a file that cannot be written."""

import sys
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from google.protobuf.message import Message

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.browser import show_page
from taktline.clients.cli.output.saving import Saved, Spared, require_writable, try_saving
from taktline.clients.cli.terminal import escaped
from taktline.clients.cli.text.columns import aligned
from taktline.clients.cli.text.phrases import is_sequence_alone
from taktline.clients.cli.text.study import study_rows
from taktline.clients.cli.text.summary import solution_rows
from taktline.clients.python.reports import (
    require_page_name,
    write_page,
    write_rotation_report,
    write_study_report,
)
from taktline.formats.files.findings import refusal
from taktline.formats.files.saving import ResultFile, save
from taktline.formats.files.written import ResultKind
from taktline.formats.json.writer import to_json
from taktline.formats.solutions import require_solution_name, write_solution
from taktline.formats.tables.writing import SEPARATORS, WORKBOOK, Grid, encode_grids
from taktline.model.errors import InputError
from taktline.model.valid_line import ValidLine
from taktline.report.rotation_sheet import rotation_findings, rotation_table, written_rotation
from taktline.report.run_words import run_sentences, run_table
from taktline.report.study_table import study_table
from taktline.v1.rotation_pb2 import Rotation
from taktline.v1.run_pb2 import Run
from taktline.v1.solution_pb2 import Solution
from taktline.v1.study_pb2 import StudyResult

WIDTH_OF_FILES = 100


def require_deliverable(
    flags: OutputFlags, spared: Spared | None = None, *, table_of: str = ""
) -> None:
    """Raises now what saving `--output` and `--report` would, so that no search is run in vain."""
    if flags.output:
        if table_of:
            _require_table_name(flags.output, table_of)
        else:
            require_solution_name(flags.output)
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
    draw = partial(
        write_page, line, solution, run=solution.run if solution.run.workpieces else None
    )
    _deliver(solution, flags, write, draw, partial(solution_rows, line, solution, width))
    return ExitCode.BALANCE if has_result(solution) else ExitCode.NO_BALANCE


def deliver_study(line: ValidLine, result: StudyResult, flags: OutputFlags) -> ExitCode:
    """Prints and saves the study."""
    rows = partial(study_rows, line.message, result)
    draw = partial(write_study_report, line, result)
    write = partial(_write_table, result, Grid(*study_table(result)), ResultKind.STUDY)
    _deliver(result, flags, write, draw, rows)
    balanced = any(case.solution.workers for case in result.cases)
    return ExitCode.BALANCE if balanced else ExitCode.NO_BALANCE


def deliver_run(line: ValidLine, solution: Solution, run: Run, flags: OutputFlags) -> None:
    """Prints a run, and draws it with its balance."""
    table = [[escaped(cell) for cell in row] for row in run_table(run)]
    rows = [*aligned(table, [0]), ""] * bool(table) + run_sentences(line.message, run)
    rows.append(f"The run counted {run.workpieces:,} workpieces. Margins are of 95% confidence.")
    _deliver(run, flags, print, partial(write_page, line, solution, run=run), lambda: rows)


def deliver_rotation(line: ValidLine, rotation: Rotation, flags: OutputFlags) -> None:
    """Prints and saves a rotation."""
    columns, cells = rotation_table(line, rotation)
    texts = range(len(columns) - 2)
    write = partial(_write_table, rotation, Grid(columns, cells, texts), ResultKind.ROTATION)
    table = [[escaped(cell) for cell in row] for row in written_rotation(line, rotation)]
    rows = [*aligned(table, texts), "", *rotation_findings(rotation)]
    _deliver(rotation, flags, write, partial(write_rotation_report, line, rotation), lambda: rows)


def _deliver(
    result: Message,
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
            what = type(result).__name__.removesuffix("Result").lower()
            terminal.tell(f"The {what} could not be saved, so it goes to standard output as JSON.")
        terminal.show(to_json(result).splitlines() if flags.as_json or unsaved else rows())
    if page.path:
        show_page(page.path, flags.open_report)
    if faults := output.faults + page.faults:
        raise InputError(faults)


def _write_table(result: Message, table: Grid, kind: ResultKind, path: Path) -> None:
    is_json = path.suffix.lower() == ".json"
    data = to_json(result).encode() if is_json else encode_grids(path, {"Table": table})
    save(path, ResultFile(kind, data))


def _require_table_name(path: Path, what: str) -> None:
    """A device such as /dev/stdout has no extension, and gets CSV."""
    if path.suffix.lower() not in (*SEPARATORS, WORKBOOK, ".json", ""):
        message = f"{what} is saved as .csv, .tsv, .xlsx or .json, not as {path.suffix}."
        raise refusal(message, str(path))
