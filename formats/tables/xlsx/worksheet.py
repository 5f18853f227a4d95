"""Reads the cells of one sheet of a workbook, and notes those that its user does not see."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element

from taktline.formats.files.limits import MOST_COLUMNS, MOST_ROWS, MOST_VALUES, require_at_most
from taktline.formats.tables.cells.sheet import ErrorValue, Row, Sheet, UnsavedFormula, letter
from taktline.formats.tables.xlsx.number_formats import iso_cell
from taktline.formats.tables.xlsx.package import is_on
from taktline.formats.tables.xlsx.shared_parts import CellStyle, CellText, plain_text, rich_text
from taktline.model.errors import Fault
from taktline.model.wording import MOST_NAMED

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,9})")
_UNSAVED = UnsavedFormula("=")
_PLAIN_STYLE = CellStyle()


class WorksheetReader:
    """`read` fills the sheet, and `finish` follows once all of the workbook's sheets are read."""

    def __init__(self, sheet: Sheet, strings: list[CellText], styles: dict[int, CellStyle]) -> None:
        self._sheet, self._strings, self._styles = sheet, strings, styles
        self.has_results = False
        """Whether any formula was saved with a value other than 0."""
        self._zeros: list[tuple[Row, int]] = []
        """The formulas that were saved as 0, by row and column."""
        self._arrays: dict[tuple[int, int], str] = {}
        """The range that an array formula fills, by its own row number and column."""
        self._merged: list[str] = []
        self._hidden_rows: list[int] = []
        self._hidden_columns: set[int] = set()
        self._struck_rows: dict[int, None] = {}
        self._covered = 0

    def read(self, elements: Iterable[Element]) -> None:
        """Passes over all that does not bear on the cells, so no flaw there can stop it."""
        number = 0
        for element in elements:
            if element.tag == "row":
                number = int(float(element.get("r", number + 1)))
                self._read_row(element, Row(number, {}))
                element.clear()
            elif element.tag == "mergeCell":
                self._merged.append(element.get("ref", ""))
            elif element.tag == "col" and _is_hidden(element, "width"):
                first, last = (element.get(end, "") for end in ("min", "max"))
                if first.isdecimal() and last.isdecimal():
                    self._hidden_columns.update(range(int(first) - 1, min(int(last), MOST_COLUMNS)))

    def finish(self, *, stale: bool, calculated: bool) -> Sheet:
        """A `stale` workbook asks to be calculated anew. Once it was, if it is `calculated`."""
        if stale and not calculated:
            for row, column in self._zeros:
                row.cells[column] = _UNSAVED
        elif stale:
            self._note(
                "formulas in {} were saved as 0, and the workbook asks to be calculated anew. "
                "If 0 is not their value, open it and save it again.",
                _named("row", sorted({row.number for row, _ in self._zeros})),
            )
        numbers = [row.number for row in self._sheet.rows]
        self._spread_unsaved(numbers)
        self._repeat_merged(numbers)
        self._note_hidden_cells()
        return self._sheet

    def _read_row(self, element: Element, row: Row) -> None:
        column = -1
        for cell in element.findall("c"):
            column = _position(address)[1] if (address := cell.get("r")) else column + 1
            if not len(cell):
                continue
            style = self._styles.get(int(cell.get("s") or 0), _PLAIN_STYLE)
            text, struck = self._value(cell, style)
            if (formula := cell.find("f")) is not None:
                text = self._result(cell, formula, text, row, column)
            if text:
                row.cells[column] = text
                if struck or style.struck:
                    self._struck_rows[row.number] = None
        if row.cells:
            require_at_most(MOST_COLUMNS, max(row.cells) + 1, "columns", self._sheet.place())
            self._sheet.rows.append(row)
            require_at_most(MOST_ROWS, len(self._sheet.rows), "rows in a sheet")
            if _is_hidden(element, "ht"):
                self._hidden_rows.append(row.number)

    def _value(self, cell: Element, style: CellStyle) -> CellText:
        if (inline := cell.find("is")) is not None and cell.get("t") == "inlineStr":
            return rich_text(inline)
        if not (stored := cell.findtext("v", "").strip()):
            return CellText("")
        match cell.get("t", "n"):
            case "s":
                return self._strings[int(stored)]
            case "n":
                return CellText(_number(stored, style))
            case "b":
                return CellText("TRUE" if is_on(stored.lower()) else "FALSE")
            case "d":
                return CellText(iso_cell(stored, style.number_format))
            case "e":
                return CellText(ErrorValue(stored.upper()))
        return CellText(plain_text(stored))

    def _result(self, cell: Element, formula: Element, text: str, row: Row, column: int) -> str:
        if formula.get("t") == "array":
            self._arrays[row.number, column] = formula.get("ref", "")
        stored = cell.findtext("v")
        if not text:
            # A formula that gives "" is saved as text with an empty value.
            is_text = cell.get("t") in ("str", "s") and stored is not None
            return "" if is_text or cell.find("is") is not None else _UNSAVED
        if stored not in ("0", "0.0"):
            self.has_results = True
        elif cell.get("t") != "s" and formula.text != "0":
            self._zeros.append((row, column))
        return text

    def _spread_unsaved(self, numbers: list[int]) -> None:
        """Only the first cell of an array formula has the formula."""
        for (number, first), reference in self._arrays.items():
            rows, columns = self._range(reference, numbers)
            if rows and rows[0].number == number and rows[0].cells.get(first) is _UNSAVED:
                self._cover(len(rows) * len(columns))
                for row in rows:
                    row.cells.update(dict.fromkeys(columns, _UNSAVED))

    def _repeat_merged(self, numbers: list[int]) -> None:
        """A value merged down over several rows holds for each of them."""
        for reference in self._merged:
            rows, columns = self._range(reference, numbers)
            if rows and columns and (cell := rows[0].cells.get(columns[0])):
                for row in rows[1:]:
                    row.cells[columns[0]] = cell
                    self._sheet.merged.add((row.number, columns[0]))

    def _range(self, reference: str, numbers: list[int]) -> tuple[list[Row], range]:
        """The filled rows and the columns of one such as `B2:C9`, unless its first row is empty."""
        corners = reference.split(":")
        if len(corners) != 2 or not all(map(_ADDRESS.fullmatch, corners)):
            return [], range(0)
        (top, left), (bottom, right) = map(_position, corners)
        start = bisect_left(numbers, top)
        if numbers[start : start + 1] != [top]:
            return [], range(0)
        rows = self._sheet.rows[start : bisect_right(numbers, bottom)]
        self._cover(len(rows))
        return rows, range(left, min(right + 1, MOST_COLUMNS))

    def _cover(self, cells: int) -> None:
        self._covered += cells
        require_at_most(
            MOST_VALUES, self._covered, "merged cells or cells of arrays", self._sheet.place()
        )

    def _note_hidden_cells(self) -> None:
        self._note(
            "read {} too, though hidden or filtered out. Delete what should not count.",
            _named("row", self._hidden_rows),
        )
        self._note(
            "read the struck-out text in {} too. Delete what should not count.",
            _named("row", list(self._struck_rows)),
        )
        filled = {at for row in self._sheet.rows for at in row.cells if at in self._hidden_columns}
        self._note("looked at {} too, though hidden.", _named("column", sorted(filled)))

    def _note(self, message: str, places: str) -> None:
        if places:
            self._sheet.notes.append(Fault(self._sheet.place(), message.format(places)))


def _number(stored: str, style: CellStyle) -> str:
    try:
        value = float(stored)
    except ValueError:
        return plain_text(stored)
    if not math.isfinite(value):
        return ErrorValue("#NUM!")
    # A long part number has more digits than a float.
    return style.number_format(int(stored) if stored.isdecimal() else value)


def _position(address: str) -> tuple[int, int]:
    """The row's number, and the column from 0."""
    if not (match := _ADDRESS.fullmatch(address)):
        raise ValueError(f"{address} is no cell's address")
    column = 0
    for each in match[1].upper():
        column = 26 * column + ord(each) - ord("A") + 1
    return int(match[2]), column - 1


def _is_hidden(element: Element, size: str) -> bool:
    return is_on(element.get("hidden")) or element.get(size) in ("0", "0.0")


def _named(noun: str, numbers: Sequence[int]) -> str:
    """Such as `rows 3, 5 to 9` or `column C`. Empty for none, and a long list is cut short."""
    name = letter if noun == "column" else str
    runs = [name(a) if a == b else f"{name(a)} to {name(b)}" for a, b in _runs(numbers)]
    rest = f" and others, {len(numbers):,} in all," if len(runs) > MOST_NAMED else ""
    plural = "s" if len(numbers) > 1 else ""
    return f"{noun}{plural} {', '.join(runs[:MOST_NAMED])}{rest}" if runs else ""


def _runs(numbers: Sequence[int]) -> Iterator[tuple[int, int]]:
    start = 0
    for at, number in enumerate(numbers, 1):
        if at == len(numbers) or numbers[at] != number + 1:
            yield numbers[start], number
            start = at
