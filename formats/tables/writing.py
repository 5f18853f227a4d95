"""Writes rows as CSV, TSV or a workbook. No text in them can act as a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from taktline.formats.files.atomic import write_atomically
from taktline.formats.files.findings import refusal
from taktline.formats.tables.cells.formula_guard import guarded, would_run

Value = str | int | float | None

SEPARATORS = {".csv": ",", ".tsv": "\t"}
WORKBOOK = ".xlsx"
LONGEST_CELL = 32_767
"""Excel's limit. openpyxl would cut longer text in silence."""
WIDTHS = range(10, 61)
ROWS_MEASURED = 200

# A workbook spells these as _x001B_, and so must spell out the start of any text of that shape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Grid(NamedTuple):
    """A table to be written: one sheet of a workbook, or a whole CSV file."""

    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
    text_columns: Sequence[int] = ()
    """Where a workbook keeps what is typed as text, so that `4,6` and `1-2` survive."""


def write_table(
    path: str | PathLike[str], header: Sequence[str], rows: Iterable[Sequence[Value]]
) -> None:
    """Writes a workbook, TSV or else CSV, by the extension. Raises `InputError` if it cannot."""
    write_grids(Path(path), {"Table": Grid(header, list(rows))})


def write_grids(path: Path, grids: Mapping[str, Grid]) -> None:
    """A workbook gets a sheet for each grid. Any other file holds the first alone."""
    suffix = path.suffix.lower()
    if suffix == WORKBOOK:
        _require_short_cells(path, grids)
        data = _workbook(grids)
    else:
        data = _delimited(next(iter(grids.values())), SEPARATORS.get(suffix, ","))
    write_atomically(path, data)


def _delimited(grid: Grid, separator: str) -> bytes:
    stream = io.StringIO()
    field = _field if separator == "," else _unmistakable_field
    rows = (map(field, row) for row in (grid.header, *grid.rows))
    csv.writer(stream, delimiter=separator).writerows(rows)
    text = stream.getvalue()
    # Without the mark, Excel reads UTF-8 as the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _field(value: Value) -> str:
    if isinstance(value, str):
        return guarded(value)
    return "" if value is None else str(value).removesuffix(".0")


def _unmistakable_field(value: Value) -> str:
    """Unless commas part the cells, 1.234 may be a thousand and more. 1.2340 cannot."""
    text = _field(value)
    return (
        f"{text}0" if isinstance(value, float) and text[-4:-3] == "." and "e" not in text else text
    )


def _require_short_cells(path: Path, grids: Mapping[str, Grid]) -> None:
    for name, grid in grids.items():
        for number, row in enumerate((grid.header, *grid.rows), 1):
            if any(isinstance(value, str) and len(_escaped(value)) > LONGEST_CELL for value in row):
                message = f"a cell holds at most {LONGEST_CELL:,} characters. Write JSON instead."
                raise refusal(message, f'{path}, sheet "{name}", row {number}')


def _workbook(grids: Mapping[str, Grid]) -> bytes:
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    for name, grid in grids.items():
        _fill(workbook.create_sheet(name), grid)
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def _fill(sheet: Any, grid: Grid) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    measured = (grid.header, *grid.rows[:ROWS_MEASURED])
    for column in range(len(grid.header)):
        longest = max(len(_field(row[column])) for row in measured if column < len(row))
        dimension = sheet.column_dimensions[get_column_letter(column + 1)]
        dimension.width = min(max(longest + 2, WIDTHS[0]), WIDTHS[-1])
        if column in grid.text_columns:
            dimension.number_format = "@"

    headings = [_exact_cell(sheet, _escaped(heading), "s") for heading in grid.header]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in grid.rows:
        sheet.append([_cell(sheet, value, at in grid.text_columns) for at, value in enumerate(row)])


def _cell(sheet: Any, value: Value, stays_text: bool) -> Any:
    if isinstance(value, float):
        # Left to itself, openpyxl writes 16 digits, and a double may need 17.
        return _exact_cell(sheet, _field(value), "n" if math.isfinite(value) else "s")
    if not isinstance(value, str) or not value:
        return None if value == "" else value
    cell = _exact_cell(sheet, _escaped(value), "s")
    if stays_text:
        cell.number_format = "@"
    if would_run(value):
        cell.quotePrefix = True  # It stays text when somebody edits the cell, too.
    return cell


def _exact_cell(sheet: Any, content: str, data_type: str) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell: Any = WriteOnlyCell(sheet, content)
    cell.data_type = data_type
    return cell


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
