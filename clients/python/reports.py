"""Writes a solution or a study as one HTML page."""

from os import PathLike
from pathlib import Path

from taktline.formats.atomic import probe, write_atomically
from taktline.formats.text import refusal
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import CheckResult, Solution
from taktline.v1.study_pb2 import StudyResult

# A device such as /dev/stdout has no suffix.
_PAGE_SUFFIXES = {".html", ".htm", ""}


def write_report(line: Line, solution: Solution, path: str | PathLike[str]) -> None:
    """Checks the solution and draws it, valid or not, as a page that works offline.

    Raises `InputError` if the line is malformed, or the file cannot be written.
    """
    save_report(line, solution, Path(path))


def write_study_report(line: Line, result: StudyResult, path: str | PathLike[str]) -> None:
    """Draws a study's table and chart as a page that works offline.

    Raises `InputError` if the line is malformed, or the file cannot be written.
    """
    from taktline.report.study_page import study_page

    _require_page_name(Path(path))
    validate(line, needs_cycle=False)
    write_atomically(Path(path), study_page(line, result).encode())


def save_report(line: Line, solution: Solution, path: Path) -> CheckResult:
    """As `write_report`, and gives the verdict that the page shows."""
    from taktline.report.solution_page import solution_page
    from taktline.solver.checking.check import check

    _require_page_name(path)
    line = _at_its_cycle(line, solution)
    if solution.balance.assignments:
        verdict = check(line, solution)
    else:
        validate(line, needs_cycle=False)
        verdict = CheckResult()
    write_atomically(path, solution_page(line, solution, verdict).encode())
    return verdict


def require_page_writable(path: Path) -> None:
    """Raises what writing a page would, so that no search is run in vain."""
    _require_page_name(path)
    probe(path)


def _require_page_name(path: Path) -> None:
    if path.suffix.lower() not in _PAGE_SUFFIXES:
        raise refusal(
            f"a report is a web page. End its name in .html, not {path.suffix}.", str(path)
        )


def _at_its_cycle(line: Line, solution: Solution) -> Line:
    """Where the cycle was the question, the solution has the answer, whatever the line says."""
    asked = solution.HasField("cycle_time_bound") or not line.HasField("cycle_time")
    if not (asked and solution.cycle_time):
        return line
    paced = Line()
    paced.CopyFrom(line)
    paced.cycle_time = solution.cycle_time
    return paced
