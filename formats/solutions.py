"""Solution files, in and out."""

from os import PathLike
from pathlib import Path

from taktline.formats.atomic import probe, write_atomically
from taktline.formats.draft import in_file
from taktline.formats.json_reader import read_message
from taktline.formats.json_writer import to_json
from taktline.formats.text import read_text, refusal
from taktline.model.errors import InputError
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

_MISLEADING_SUFFIXES = {".alb", ".csv", ".gz", ".html", ".tsv", ".xls", ".xlsx", ".xz", ".zip"}


def read_solution(path: str | PathLike[str], line: Line | None = None) -> Solution:
    """Reads a JSON solution file. Whether its balance is valid is for `check` to say."""
    path = Path(path)
    try:
        solution, faults = read_message(Solution, read_text(path))
    except InputError as error:
        faults = list(error.faults)
    if faults:
        raise InputError(in_file(path, faults))
    return solution


def write_solution(solution: Solution, path: str | PathLike[str], line: Line | None = None) -> None:
    """Writes the solution as JSON, wholly or not at all. Raises `InputError` if it cannot."""
    path = Path(path)
    _require_json_name(path)
    write_atomically(path, to_json(solution).encode())


def require_writable(path: Path) -> None:
    """Raises what `write_solution` would, so that no search is run in vain."""
    _require_json_name(path)
    probe(path)


def _require_json_name(path: Path) -> None:
    if path.suffix.lower() in _MISLEADING_SUFFIXES:
        raise refusal(f"solutions are written as JSON, not as {path.suffix}.", str(path))
