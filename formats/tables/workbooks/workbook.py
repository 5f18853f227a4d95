"""Reads the sheets of an `.xlsx`, `.xls` or `.ods` workbook with python-calamine.

calamine gives the values alone. Without the markup, `h:mm` would look like `mm:ss`, a formula with
no saved value like an empty cell, and a unit in a number format would be lost. openpyxl's loader
has the formats, but refuses Strict Open XML, and any workbook with a flaw in a filter or a view.
"""

import io
import math
from collections import defaultdict
from datetime import date, time, timedelta
from itertools import product

import python_calamine as calamine

from taktline.formats.files.content import ZIP_MARK
from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_ROWS, MOST_SHEETS, MOST_VALUES, require_at_most
from taktline.formats.tables.cells.sheet import ErrorValue, Row, Sheet, cleaned
from taktline.formats.tables.workbooks.archive import unpacked
from taktline.formats.tables.workbooks.markup import UNSAVED, Markup, require_small
from taktline.formats.tables.workbooks.number_formats import GENERAL, NumberFormat, iso_cell
from taktline.formats.tables.workbooks.ods import scan_ods
from taktline.formats.tables.workbooks.xlsx import scan_xlsx
from taktline.model.errors import Fault, InputError

_VALUES_ONLY = (
    "read the saved values alone, also of hidden and struck-out cells. "
    "Save the workbook as .xlsx if a number format holds a unit or leading zeros."
)

_Rows = dict[int, dict[int, str]]


def read_workbook(data: bytes) -> list[Sheet]:
    """The workbook's worksheets, in order. Raises `InputError` if it is damaged or past a limit."""
    try:
        return _sheets(data)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no `Exception`.
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise refusal(
            f"the file cannot be read as a workbook ({cause}). "
            "Open it in a spreadsheet, and save it as .xlsx without a password."
        ) from None


def _sheets(data: bytes) -> list[Sheet]:
    markups: dict[str, Markup] = {}
    is_old, notes = not data.startswith(ZIP_MARK), [_VALUES_ONLY]
    if not is_old and "content.xml" in (parts := unpacked(data)):
        data, markups = scan_ods(parts)
    elif not is_old:
        (data, markups), notes = scan_xlsx(parts), []
    book, sheets, area = calamine.load_workbook(io.BytesIO(data)), [], 0
    listed = [each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet]
    require_at_most(MOST_SHEETS, len(listed), "sheets")
    for each in listed:
        values = book.get_sheet_by_name(each.name, load_merged_cells=is_old)
        require_small(values.total_height, values.total_width, each.name)
        area += values.total_height * values.total_width
        require_at_most(MOST_VALUES, area, "cells in the workbook")
        markup = Markup(merged=values.merged_cell_ranges) if is_old else markups[each.name]
        sheet = Sheet([], each.name, hidden=each.visible != calamine.SheetVisibleEnum.Visible)
        rows = _rows(values, markup)
        _spread(rows, markup, sheet)
        sheet.rows = [Row(at + 1, dict(sorted(rows[at].items()))) for at in sorted(rows)]
        said = [*notes, *markup.notes(rows, set[int]().union(*rows.values()))]
        sheet.notes = [Fault(sheet.place(), note) for note in said]
        sheets.append(sheet)
    return sheets


def _rows(values: calamine.CalamineSheet, markup: Markup) -> _Rows:
    """The filled cells, by row and column."""
    rows: _Rows = defaultdict(dict)
    table = values.to_python(skip_empty_area=False, preserve_errors=True, empty_as_none=True)
    for row, cells in enumerate(table):
        for column, value in enumerate(cells):
            at = row, column
            if value is not None and (cell := _cell(value, markup.formats.get(at, GENERAL))):
                rows[row][column] = cell
    for (row, column), cell in markup.cells.items():
        rows[row][column] = cell
    require_at_most(MOST_ROWS, len(rows), "rows in a sheet")
    return dict(rows)


def _cell(value: object, shown: NumberFormat) -> str:
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return shown(value) if math.isfinite(value) else ErrorValue("#NUM!")
        case date() | time():
            return iso_cell(value.isoformat(), shown)
        case timedelta():
            return iso_cell(f"PT{value.total_seconds():f}S", shown)
        case calamine.CellError():
            return ErrorValue(value.value.upper())
    return cleaned(str(value))


def _spread(rows: _Rows, markup: Markup, sheet: Sheet) -> None:
    """Repeats a merged value in each of its rows, and an unsaved array formula in all its cells."""
    last, covered = max(rows, default=0), 0
    columns = [((top, left), (end, left)) for (top, left), (end, _) in markup.merged]
    unsaved = [each for each in markup.arrays if markup.cells.get(each[0]) is UNSAVED]
    for is_merged, ranges in ((False, unsaved), (True, columns)):
        for (top, left), (bottom, right) in ranges:
            if cell := rows.get(top, {}).get(left):
                down, across = range(top, min(bottom, last) + 1), range(left, right + 1)
                covered += len(down) * len(across)
                require_at_most(MOST_VALUES, covered, "merged cells", sheet.place())
                for row, column in product(filter(rows.__contains__, down), across):
                    rows[row][column] = cell
                    if is_merged and row > top:
                        sheet.merged.add((row + 1, column))
