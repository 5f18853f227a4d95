"""The cells of a CSV file or of a workbook's sheet, before anything is known of their meaning."""

import unicodedata
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from taktline.formats.files.findings import place_in
from taktline.model.errors import Fault

LONGEST_SHOWN = 40

_PADDING = " \t\r\n\0\u200b\ufeff"


class Number(str):
    """A cell that a workbook stores as a number. Its decimal mark is a point.

    The text has the 15 digits that a spreadsheet shows, so an id is what its user sees.
    """

    stored: float | None = None
    """The number with all of its digits."""
    suffix = ""
    """What its format shows after it, such as a unit."""


class GroupedNumber(Number):
    """A number shown as 100,110, which is what Excel makes of a list typed like that."""


class HoursAndMinutes(str):
    """A time, as `h:mm:ss`, that the workbook shows without seconds."""


class MinutesAndSeconds(str):
    """A time, as `h:mm:ss`, that the workbook shows without hours."""


class Date(str):
    """A cell that a workbook shows as a date."""


class ErrorValue(str):
    """A formula's error value, such as `#REF!`."""


class UnsavedFormula(str):
    """A formula that was saved without its value."""


class CellError(Exception):
    """The message says what is wrong with a cell, and the catcher knows where it is."""


class Row(NamedTuple):
    """A row of a sheet that has something in it."""

    number: int
    """The row's number as a spreadsheet shows it."""
    cells: dict[int, str]
    """The cells that are not empty, from left to right, by column from 0."""
    width: int = 0
    """The fields of a CSV row, empty ones too."""


@dataclass
class Sheet:
    """The rows of a text file, or of one sheet of a workbook."""

    rows: list[Row]
    """The rows that are not empty."""
    name: str = ""
    """The sheet's name, which is empty for a CSV file."""
    separator: str = ""
    hidden: bool = False
    merged: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each cell that repeats the one above, with which it is merged."""
    notes: list[Fault] = field(default_factory=list)
    """What the user should know if the sheet is used, such as that it has hidden rows."""
    path: Path | None = None
    """The sheet's file, if that is a second one beside the line's own."""

    def place(self, row: Row | None = None, column: str = "") -> str:
        """How a message names the sheet, one of its rows, or a cell in the column so labelled."""
        sheet = self.name and f'sheet "{self.name}"'
        column = column and f"column {column.removeprefix('column ')}"
        place = ", ".join(filter(None, [sheet, self._row_name(row) if row else "", column]))
        return place_in(self.path, place) if self.path else place

    def _row_name(self, row: Row) -> str:
        return f"row {row.number}"


def cleaned(text: str) -> str:
    """The text without the differences that nobody can see in a cell."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u202f", " ")
    return text.strip(_PADDING).strip()


def as_shown(number: float) -> float:
    """The number rounded to the 15 digits that a spreadsheet shows."""
    return float(f"{number:.15g}")


def require_usable(cell: str) -> None:
    """Raises `CellError` for a date, an error value, or a formula with no saved value."""
    if type(cell) is str:
        return
    if isinstance(cell, UnsavedFormula):
        raise CellError("is a formula with no saved value. Open the workbook and save it again.")
    if isinstance(cell, ErrorValue):
        raise CellError(f"holds the error {cell}. Mend its formula.")
    if isinstance(cell, Date):
        raise date_error(cell)


def date_error(cell: str) -> CellError:
    """The error for a cell that a spreadsheet has turned into a date."""
    return CellError(
        f"holds the date {shown(cell)}, which is what a spreadsheet makes of 1-2 or 1.2. "
        "Format the column as text, and type it again."
    )


def shown(cell: str) -> str:
    """The cell in quotes for a message, cut short if it is long."""
    return f'"{cell}"' if len(cell) <= LONGEST_SHOWN else f'"{cell[:LONGEST_SHOWN]}..."'


def letter(column: int) -> str:
    """The column's letter: A, B, and so on to Z, AA."""
    before, last = divmod(column, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
