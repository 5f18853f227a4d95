"""Solution files, in and out."""

from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple, Unpack

from taktline.formats.detection import Format, detect
from taktline.formats.files.content import read_content
from taktline.formats.files.findings import Findings, in_file, refusal
from taktline.formats.files.saving import MergedWorkbook, ResultFile, save
from taktline.formats.files.written import ResultKind
from taktline.formats.json.reader import read_message
from taktline.formats.json.writer import to_json
from taktline.formats.reading.descriptions import match_by_description
from taktline.formats.reading.hints import HintKeywords, Hints
from taktline.formats.tables.balance_writer import single_grid, solution_grids
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.writing import SEPARATORS, WORKBOOK, Grid, encode_grids
from taktline.model.errors import InputError
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

_MISLEADING_SUFFIXES = {".alb", ".gz", ".html", ".in2", ".ods", ".xls", ".xlsm", ".xz", ".zip"}


class SolutionAndPeople(NamedTuple):
    """A solution, and the stations of each person whom its file names."""

    solution: Solution
    people: dict[str, list[str]]


def read_solution(
    path: str | PathLike[str], line: Line | None = None, **hints: Unpack[HintKeywords]
) -> Solution:
    """Reads a solution from JSON, CSV, TSV or xlsx. Whether it is valid is for `check` to say.

    A table gives the balance and the cycle alone, and needs only a task and a station in each row.
    A launch list gives the sequence, and needs only a column of orders. A workbook may hold both.
    With the line, ids that a spreadsheet changed, as `007` to `7`, are put right, and tasks may be
    named by their descriptions. The `hints` are those of `read_line`.
    """
    return read_solution_and_people(path, line, **hints).solution


def read_solution_and_people(
    path: str | PathLike[str], line: Line | None, **hints: Unpack[HintKeywords]
) -> SolutionAndPeople:
    """Reads a solution as `read_solution` does, and keeps the names that a table gives."""
    path, table_hints, findings = Path(path), Hints(**hints), Findings()
    with findings.about(path):
        solution = _read(path, line, table_hints, findings)
        if line is not None:
            match_by_description(solution, line, findings)
    if findings.faults:
        raise InputError(in_file(path, findings.faults))
    return SolutionAndPeople(solution, findings.stations_by_person)


def write_solution(
    solution: Solution,
    path: str | PathLike[str],
    line: Line | None = None,
    *,
    launch_list: bool = False,
) -> None:
    """Writes `.csv`, `.tsv`, `.xlsx` or else JSON, wholly or not at all.

    JSON and a workbook hold both the balance and the sequence. CSV and TSV hold the balance, or
    the sequence if there is no balance or `launch_list` asks for it. The line adds descriptions,
    zones, strain, options and each workpiece's costs. An old file that is not an untouched
    solution is kept. Raises `InputError` if it cannot write.
    """
    path, line = Path(path), line or Line()
    require_solution_name(path)
    has_balance, has_sequence = bool(solution.balance.assignments), bool(solution.sequence.orders)
    launch_list = launch_list or (has_sequence and not has_balance)
    is_one_table = path.suffix.lower() in SEPARATORS
    if has_balance and not (is_one_table and launch_list):
        kind = ResultKind.BALANCE
    else:
        kind = ResultKind.SEQUENCE if has_sequence else ResultKind.NO_BALANCE
    if is_one_table:
        grid = single_grid(solution, line, launch_list)
        save(path, ResultFile(kind, encode_grids(path, {"": grid})))
    elif path.suffix.lower() == WORKBOOK:
        grids = solution_grids(solution, line, launch_list)
        save(path, ResultFile(kind, encode_grids(path, grids), partial(_merge, grids)))
    else:
        save(path, ResultFile(kind, to_json(solution).encode()))


def solution_rows(
    solution: Solution, line: Line | None = None, *, launch_list: bool = False
) -> list[dict[str, str | int | float | None]]:
    """The table that `write_solution` writes as CSV, as a dict for each row.

    A row is a task, or a workpiece if there is no balance or `launch_list` asks for it. An empty
    cell is None, and text is as it is in the line, without the quotes that a file may need.
    """
    launch_list = launch_list or not solution.balance.assignments
    header, rows, _ = single_grid(solution, line or Line(), launch_list)
    ids = ("station", "task", "place", "order")
    return [
        {
            name: unquoted(str(value)) if value and name in ids else None if value == "" else value
            for name, value in zip(header, row, strict=True)
        }
        for row in rows
    ]


def require_solution_name(path: Path) -> None:
    """Raises `InputError` if the extension is that of a format which holds no solution."""
    if path.suffix.lower() in _MISLEADING_SUFFIXES:
        message = f"a solution is written as .json, .csv, .tsv or .xlsx, not as {path.suffix}."
        raise refusal(message, str(path))


def _merge(grids: dict[str, Grid], old: bytes) -> MergedWorkbook | None:
    from taktline.formats.tables.merging import merge_grids

    return merge_grids(grids, old)


def _read(path: Path, line: Line | None, hints: Hints, findings: Findings) -> Solution:
    content = read_content(path, hints.encoding, findings)
    kind = detect(path, content)
    if kind is Format.IN2 and line and line.orders and "," not in str(content):
        kind = Format.TABLE  # A column of orders whose ids are numbers.
    match kind:
        case Format.JSON:
            solution, findings.faults = read_message(Solution, str(content))
            return solution
        case Format.TABLE:
            from taktline.formats.tables.solution_reader import read_solution_tables

            return read_solution_tables(content, line or Line(), hints, findings)
        case _:
            raise refusal("this holds a line, not a solution.")
