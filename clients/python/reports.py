"""Writes a solution or a study as one HTML page."""

from os import PathLike
from pathlib import Path

from taktline.formats.files.findings import refusal
from taktline.formats.files.saving import ResultFile, save
from taktline.formats.files.written import ResultKind
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line
from taktline.v1.rotation_pb2 import Rotation
from taktline.v1.run_pb2 import Run
from taktline.v1.solution_pb2 import CheckResult, Solution
from taktline.v1.study_pb2 import StudyResult

# A device such as /dev/stdout has no suffix.
_PAGE_SUFFIXES = {".html", ".htm", ""}


def write_report(
    line: Line | ValidLine, solution: Solution, path: str | PathLike[str]
) -> CheckResult:
    """Draws the solution, valid or not, as a page that works offline, and returns its check.

    Raises `InputError` if the line is malformed, or the file cannot be written.
    """
    return write_page(line, solution, Path(path), None)


def write_page(
    line: Line | ValidLine, solution: Solution, path: Path, run: Run | None
) -> CheckResult:
    """Writes the report, with a run that is known to be of this balance, or else with a new one."""
    from taktline.clients.python.checking import at_cycle, check_valid_line, checked_glance
    from taktline.report.solution_page import solution_page

    require_page_name(path)
    message = line.message if isinstance(line, ValidLine) else line
    # Where the cycle was the question, the solution has the answer, whatever the line says.
    asked = solution.HasField("cycle_time_bound") or not message.HasField("cycle_time")
    if asked and solution.cycle_time and message.tasks:
        line = at_cycle(line, solution.cycle_time)
    has_balance = bool(solution.balance.assignments)
    valid = validate(line, needs_cycle=has_balance, needs_tasks=has_balance)
    has_result = has_balance or solution.sequence.orders or not valid.tasks
    verdict = check_valid_line(valid, solution) if has_result else CheckResult()
    run = run or checked_glance(valid, solution, verdict)
    page = solution_page(valid, solution, verdict, simulated=run)
    save(path, ResultFile(ResultKind.REPORT, page.encode()))
    return verdict


def write_study_report(
    line: Line | ValidLine, result: StudyResult, path: str | PathLike[str]
) -> None:
    """Draws a study's table and chart as a page that works offline.

    Raises `InputError` if the line is malformed, or the file cannot be written.
    """
    from taktline.report.study_page import study_page

    require_page_name(path := Path(path))
    valid = validate(line, needs_cycle=False)
    save(path, ResultFile(ResultKind.STUDY_REPORT, study_page(valid.message, result).encode()))


def write_rotation_report(
    line: Line | ValidLine, rotation: Rotation, path: str | PathLike[str]
) -> None:
    """Draws a rotation as a sheet to pin up.

    Raises `InputError` if the line is malformed, or the file cannot be written.
    """
    from taktline.report.rendering import render
    from taktline.report.rotation_sheet import rotation_findings, written_rotation

    require_page_name(path := Path(path))
    valid = validate(line, needs_cycle=False)
    table, findings = written_rotation(valid, rotation), rotation_findings(rotation)
    page = render("rotation.html", line=valid.message, table=table, findings=findings)
    save(path, ResultFile(ResultKind.ROTATION_REPORT, page.encode()))


def require_page_name(path: Path) -> None:
    """Raises `InputError` unless the name is that of a web page."""
    if path.suffix.lower() not in _PAGE_SUFFIXES:
        raise refusal(
            f"a report is a web page. End its name in .html, not {path.suffix}.", str(path)
        )
