"""Reads the sheets of an xlsx workbook.

`load_workbook` would make an object for each empty cell of a merged range, or in its read-only
mode trust a sheet's stated size and hide its merged cells. Neither mode tells a formula without a
saved value from an empty cell. So this drives openpyxl's parsers itself.
"""

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, ARC_WORKBOOK
from openpyxl.xml.functions import fromstring

from taktline.formats.limits import MOST_COLUMNS, MOST_SHEETS, MOST_VALUES, require_at_most
from taktline.formats.tables.number_formats import number_cell
from taktline.formats.tables.package import unpacked
from taktline.formats.tables.sheet import Date, Failed, Row, Sheet, Unsaved, cleaned
from taktline.formats.text import refusal
from taktline.model.errors import InputError

# East Asian editions of Excel number their own date formats, and openpyxl does not know those.
_BUILT_IN = dict.fromkeys([*range(27, 32), 36, *range(50, 59)], "m-d") | BUILTIN_FORMATS
_MARKS: dict[str, type[str]] = {"e": Failed, "d": Date}


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):  # Of what openpyxl could not save again.
            return list(_Workbook(data).sheets())
    except InputError:
        raise
    except Exception as error:  # zipfile, expat and openpyxl have no list of what they raise.
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise refusal(
            f"this zip archive cannot be read as a workbook ({cause}). "
            "Open it in a spreadsheet, and save it as .xlsx."
        ) from None


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        cell["computed"] = element.find(FORMULA_TAG) is not None and element.get("t") != "str"
        return cell


class _Workbook:
    def __init__(self, data: bytes) -> None:
        self._reader: Any = ExcelReader(unpacked(data), keep_links=False)
        self._reader.read_manifest()
        self._reader.read_strings()
        self._reader.read_workbook()
        self._formats = self._number_formats()
        # A library that cannot calculate saves 0 for every formula, and asks Excel to do it.
        self._uncalculated = b'fullCalcOnLoad="1"' in self._part(ARC_WORKBOOK)

    def sheets(self) -> Iterator[Sheet]:
        listed = list(self._reader.parser.find_sheets())
        require_at_most(MOST_SHEETS, len(listed), "sheets")
        if len({link.target for _, link in listed}) < len(listed):
            raise ValueError("two sheets share their cells")
        for entry, link in listed:
            if link.Type.endswith("/worksheet"):
                sheet = Sheet([], entry.name, hidden=entry.state != "visible")
                self._fill(sheet, link.target)
                yield sheet

    def _part(self, name: str) -> bytes:
        return bytes(self._reader.archive.read(name)) if name in self._reader.valid_files else b""

    def _number_formats(self) -> dict[int, str]:
        """By the number of a cell's style."""
        styles = fromstring(self._part(ARC_STYLE) or b"<none/>")
        codes = _BUILT_IN | {
            int(each.get("numFmtId", 0)): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        used = (int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf"))
        return {style: codes.get(number, "") for style, number in enumerate(used)}

    def _fill(self, sheet: Sheet, part: str) -> None:
        with self._reader.archive.open(part) as source:
            parser: Any = _Parser(source, self._reader.shared_strings, data_only=True)
            for number, parsed in parser.parse():
                cells = {each["column"] - 1: cell for each in parsed if (cell := self._cell(each))}
                if cells:
                    require_at_most(MOST_COLUMNS, max(cells) + 1, "columns", sheet.place())
                    sheet.rows.append(Row(number, cells))
        if parser.merged_cells:
            _repeat_merged(sheet, parser.merged_cells.mergeCell)

    def _cell(self, parsed: dict[str, Any]) -> str:
        value, kind = parsed["value"], parsed["data_type"]
        if parsed["computed"] and (value is None or (value == 0 and self._uncalculated)):
            return Unsaved("=")
        if value is None:
            return ""
        if kind == "n":
            return number_cell(value, self._formats.get(parsed["style_id"] or 0, ""))
        if kind == "s":
            return cleaned(_unescaped(value))
        return _MARKS.get(kind, str)(str(value).upper())


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    # An escape may spell half of a surrogate pair.
    return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _repeat_merged(sheet: Sheet, ranges: list[Any]) -> None:
    """A value merged down over several rows holds for each of them."""
    numbers = [row.number for row in sheet.rows]
    covered = 0
    for merged in ranges:
        top, column = bisect_left(numbers, merged.min_row), merged.min_col - 1
        rows = sheet.rows[top : bisect_right(numbers, merged.max_row)]
        covered += len(rows)
        require_at_most(MOST_VALUES, covered, "merged cells", sheet.place())
        if rows and rows[0].number == merged.min_row and column in rows[0].cells:
            for row in rows[1:]:
                row.cells[column] = rows[0].cells[column]
                sheet.merged.add((row.number, column))
