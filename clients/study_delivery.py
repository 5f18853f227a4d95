"""Prints and saves a study. It is never lost over a file that cannot be written."""

from pathlib import Path

from taktline.clients import terminal
from taktline.clients.browser import present
from taktline.clients.delivery import require_another_file, require_reportable
from taktline.clients.exits import ExitCode
from taktline.clients.output_flags import OutputFlags
from taktline.clients.reports import write_study_report
from taktline.clients.study_table import study_rows, study_table
from taktline.formats.atomic import probe, write_atomically
from taktline.formats.json_writer import to_json
from taktline.formats.text import refusal
from taktline.model.errors import Fault, InputError
from taktline.v1.line_pb2 import Line
from taktline.v1.study_pb2 import StudyResult

# A device such as /dev/stdout has no suffix, and gets CSV.
_SUFFIXES = {".csv", ".tsv", ".xlsx", ".json", ""}


def require_study_deliverable(outputs: OutputFlags, line_file: Path | None = None) -> None:
    """Raises now what `deliver_study` would, so that no study is run in vain."""
    if outputs.output:
        _require_known_suffix(outputs.output)
        probe(outputs.output)
        require_another_file("output", outputs.output, line_file, "the line's own file")
    require_reportable(outputs, line_file)


def deliver_study(line: Line, result: StudyResult, outputs: OutputFlags) -> ExitCode:
    """Prints first, tries every file, and only then raises the faults of what failed."""
    faults: list[Fault] = []
    for step in (_print, _save, _draw):
        try:
            step(line, result, outputs)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    balanced = any(case.solution.workers for case in result.cases)
    return ExitCode.BALANCE if balanced else ExitCode.NO_BALANCE


def _print(line: Line, result: StudyResult, outputs: OutputFlags) -> None:
    terminal.show(to_json(result).splitlines() if outputs.as_json else study_rows(line, result))


def _save(line: Line, result: StudyResult, outputs: OutputFlags) -> None:
    if not (path := outputs.output):
        return
    _require_known_suffix(path)
    if path.suffix.lower() != ".json":
        from taktline.formats.tables.writing import write_table

        write_table(path, *study_table(result))
        return
    try:
        write_atomically(path, to_json(result).encode())
    except InputError:
        if not outputs.as_json:
            terminal.tell("The balances could not be saved, so they go to standard output as JSON.")
            terminal.show(to_json(result).splitlines())
        raise


def _draw(line: Line, result: StudyResult, outputs: OutputFlags) -> None:
    if outputs.report:
        write_study_report(line, result, outputs.report)
        present(outputs.report, outputs.open_report)


def _require_known_suffix(path: Path) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        message = f"a study is saved as .csv, .tsv, .xlsx or .json, not as {path.suffix}."
        raise refusal(message, str(path))
