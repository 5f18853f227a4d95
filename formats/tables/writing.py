"""Writes rows as CSV, TSV or a workbook. No text in them can act as a formula."""

import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from taktline.formats.files.findings import refusal
from taktline.formats.tables.cells.formula_guard import guarded, would_run

Value = str | int | float | None

SEPARATORS = {".csv": ",", ".tsv": "\t"}
WORKBOOK = ".xlsx"
LONGEST_CELL = 32_767
"""Excel's limit, in UTF-16 units. openpyxl would cut longer text in silence."""
LONGEST_TEXT = LONGEST_CELL // 8
"""Text of this many characters fits a cell, even if each needs an escape."""
MOST_SHEET_ROWS = 1_048_576
"""Excel's limit, past which it drops rows as it opens a workbook."""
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


def encode_grids(path: Path, grids: Mapping[str, Grid]) -> bytes:
    """A workbook with a sheet for each grid, or else the first as TSV or CSV, by the extension."""
    suffix = path.suffix.lower()
    if suffix != WORKBOOK:
        return _delimited(next(iter(grids.values())), SEPARATORS.get(suffix, ","))
    from openpyxl import Workbook

    _require_room(path, grids)
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Taktline"
    for name, grid in grids.items():
        fill_sheet(workbook.create_sheet(name), grid)
    workbook.save(stream := io.BytesIO())
    return stream.getvalue()


def fits_cell(text: str) -> bool:
    """Whether a workbook's cell holds the text. To Excel, an emoji is two characters."""
    is_short = len(text) <= LONGEST_TEXT
    return is_short or len(_escaped(text).encode("utf-16-le", "replace")) <= 2 * LONGEST_CELL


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


def _require_room(path: Path, grids: Mapping[str, Grid]) -> None:
    for name, grid in grids.items():
        if len(grid.rows) >= MOST_SHEET_ROWS:
            message = f"a sheet holds at most {MOST_SHEET_ROWS:,} rows. Write JSON instead."
            raise refusal(message, f'{path}, sheet "{name}"')
        for number, row in enumerate((grid.header, *grid.rows), 1):
            if not all(fits_cell(value) for value in row if isinstance(value, str)):
                message = f"a cell holds at most {LONGEST_CELL:,} characters. Write JSON instead."
                raise refusal(message, f'{path}, sheet "{name}", row {number}')


def fill_sheet(sheet: Any, grid: Grid) -> None:
    """Writes the grid to an empty sheet of openpyxl, under a bold header that stays in view."""
    from openpyxl.cell import WriteOnlyCell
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

    def cell(value: Value, stays_text: bool = False) -> Any:
        is_plain = value is None or isinstance(value, int)
        return value if is_plain else set_cell(WriteOnlyCell(sheet), value, stays_text)

    headings = list(map(cell, grid.header))
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in grid.rows:
        sheet.append([cell(value, at in grid.text_columns) for at, value in enumerate(row)])


def set_cell(cell: Any, value: Value, stays_text: bool) -> Any:
    """Gives a cell of openpyxl the value, with all of its digits and never as a formula."""
    if isinstance(value, float):
        # Left to itself, openpyxl writes 16 digits, and a double may need 17.
        cell.value, cell.data_type = _field(value), "n" if math.isfinite(value) else "s"
    elif value and isinstance(value, str):
        cell.value, cell.data_type = _escaped(value), "s"
        if stays_text:
            cell.number_format = "@"
        if would_run(value):
            cell.quotePrefix = True  # It stays text when somebody edits the cell, too.
    else:
        cell.value = None if value == "" else value
    return cell


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
