"""Prints and saves a study. It is never lost over a file that cannot be written."""

from functools import partial
from pathlib import Path

from taktline.clients.cli import terminal
from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.browser import show_page
from taktline.clients.cli.output.saving import noting_use, save, save_or_raise
from taktline.clients.cli.output.solutions import require_another_file, require_reportable
from taktline.clients.cli.text.study_table import study_rows, study_table
from taktline.clients.python.reports import save_study_report
from taktline.formats.files.atomic import probe, write_atomically
from taktline.formats.files.findings import refusal
from taktline.formats.json.writer import to_json
from taktline.model.errors import Fault, InputError
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import StudyResult

# A device such as /dev/stdout has no suffix, and gets CSV.
_SUFFIXES = {".csv", ".tsv", ".xlsx", ".json", ""}


def require_study_deliverable(outputs: OutputFlags, line_file: Path | None = None) -> None:
    """Raises now what `deliver_study` would, so that no study is run in vain."""
    if outputs.output:
        _require_known_suffix(outputs.output)
        require_another_file("output", outputs.output, line_file, "the line's own file")
        with noting_use(outputs.output):
            probe(outputs.output)
    require_reportable(outputs, line_file)


def deliver_study(line: Line | ValidLine, result: StudyResult, outputs: OutputFlags) -> ExitCode:
    """Prints first, tries every file, and only then raises the faults of what failed."""
    faults: list[Fault] = []
    message = line.message if isinstance(line, ValidLine) else line
    for step in (partial(_print, message), _save, partial(_draw, line)):
        try:
            step(result, outputs)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    balanced = any(case.solution.workers for case in result.cases)
    return ExitCode.BALANCE if balanced else ExitCode.NO_BALANCE


def _print(line: Line, result: StudyResult, outputs: OutputFlags) -> None:
    terminal.show(to_json(result).splitlines() if outputs.as_json else study_rows(line, result))


def _save(result: StudyResult, outputs: OutputFlags) -> None:
    if not (path := outputs.output):
        return
    _require_known_suffix(path)
    if path.suffix.lower() != ".json":
        from taktline.formats.tables.writing import write_table

        save_or_raise(path, lambda free: write_table(free, *study_table(result)))
        return
    saved = save(path, lambda free: write_atomically(free, to_json(result).encode()))
    if not (saved.path or outputs.as_json):
        terminal.tell("The balances could not be saved, so they go to standard output as JSON.")
        terminal.show(to_json(result).splitlines())
    saved.require_as_asked()


def _draw(line: Line | ValidLine, result: StudyResult, outputs: OutputFlags) -> None:
    page = save(outputs.report, lambda path: save_study_report(line, result, path))
    if page.path:
        show_page(page.path, outputs.open_report)
    page.require_as_asked()


def _require_known_suffix(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        message = f"a study is saved as .csv, .tsv, .xlsx or .json, not as {path.suffix}."
        raise refusal(message, str(path))
