"""Prints and saves a study. It is never lost over a file that cannot be written."""

from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.browser import show_page
from taktline.clients.cli.output.saving import Spared, try_saving
from taktline.clients.cli.output.solutions import require_deliverable
from taktline.clients.cli.text.study_table import study_rows, study_table
from taktline.clients.python.reports import save_study_report
from taktline.formats.files.findings import refusal
from taktline.formats.files.saving import ResultFile, save
from taktline.formats.files.written import ResultKind
from taktline.formats.json.writer import to_json
from taktline.formats.tables.writing import Grid, encode_grids
from taktline.model.errors import Fault, InputError
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import StudyResult

# A device such as /dev/stdout has no suffix, and gets CSV.
_SUFFIXES = {".csv", ".tsv", ".xlsx", ".json", ""}


def require_study_deliverable(outputs: OutputFlags, spared: Spared | None = None) -> None:
    """Raises now what `deliver_study` would, so that no study is run in vain."""
    require_deliverable(outputs, spared, _require_known_suffix)


def deliver_study(line: Line | ValidLine, result: StudyResult, outputs: OutputFlags) -> ExitCode:
    """Prints first, tries every file, and only then raises the faults of what failed."""
    faults: list[Fault] = []
    message = line.message if isinstance(line, ValidLine) else line
    try:
        terminal.show(
            to_json(result).splitlines() if outputs.as_json else study_rows(message, result)
        )
    except InputError as error:
        faults += error.faults
    output = try_saving(outputs.output, lambda path: _save(result, path))
    page = try_saving(outputs.report, lambda path: save_study_report(line, result, path))
    if _is_json(outputs.output) and not (output.path or outputs.as_json or faults):
        terminal.tell("The balances could not be saved, so they go to standard output as JSON.")
        terminal.show(to_json(result).splitlines())
    if page.path:
        show_page(page.path, outputs.open_report)
    if faults := [*faults, *output.faults, *page.faults]:
        raise InputError(faults)
    balanced = any(case.solution.workers for case in result.cases)
    return ExitCode.BALANCE if balanced else ExitCode.NO_BALANCE


def _save(result: StudyResult, path: Path) -> None:
    if _is_json(path):
        data = to_json(result).encode()
    else:
        data = encode_grids(path, {"Table": Grid(*study_table(result))})
    save(path, ResultFile(ResultKind.STUDY, data))


def _is_json(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".json"


def _require_known_suffix(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        message = f"a study is saved as .csv, .tsv, .xlsx or .json, not as {path.suffix}."
        raise refusal(message, str(path))
