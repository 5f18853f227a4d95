"""What a sheet holds beside the values that calamine gives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_COLUMNS, MOST_VALUES, require_at_most
from taktline.formats.tables.cells.sheet import UnsavedFormula, letter
from taktline.formats.tables.workbooks.number_formats import NumberFormat
from taktline.model.wording import MOST_NAMED

UNSAVED = UnsavedFormula("=")

CellAddress = tuple[int, int]
"""A cell is at a row and a column, both counted from 0 as in calamine."""
CellRange = tuple[CellAddress, CellAddress]


@dataclass
class Markup:
    """The formats, formulas and merged cells of a sheet, and what its user does not see."""

    formats: dict[CellAddress, NumberFormat] = field(default_factory=dict)
    cells: dict[CellAddress, str] = field(default_factory=dict)
    """These cells replace calamine's, which takes a formula with no saved value for empty."""
    merged: list[CellRange] = field(default_factory=list)
    arrays: list[CellRange] = field(default_factory=list)
    """An array formula fills each of these ranges, but stands only in the first cell."""
    zeros: list[CellAddress] = field(default_factory=list)
    """These formulas were saved as 0, which may only stand in for their value."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)

    def notes(self, rows: Iterable[int], columns: Iterable[int]) -> Iterator[str]:
        """What the user should know of a sheet that has values in these rows and columns."""
        rows, delete = set(rows), "Delete what should not count."
        if hidden := self.hidden_rows & rows:
            yield f"read {_named('row', hidden)} too, though hidden or filtered out. {delete}"
        if struck := self.struck_rows & rows:
            yield f"read the struck-out text in {_named('row', struck)} too. {delete}"
        if hidden := self.hidden_columns.intersection(columns):
            yield f"looked at {_named('column', hidden)} too, though hidden."
        if self.zeros:
            yield (
                f"formulas in {_named('row', {row for row, _ in self.zeros})} were saved as 0, and "
                "the workbook asks to be calculated anew. If 0 is not their value, open it and "
                "save it again."
            )


def require_small(rows: int, columns: int, name: str) -> None:
    """Refuses a sheet past the limits. calamine sets memory aside for its empty cells too."""
    require_at_most(MOST_COLUMNS, columns, "columns", f'sheet "{name}"')
    if rows * columns > MOST_VALUES:
        raise refusal(
            f"its values reach to row {rows} and column {letter(columns - 1)}, and so span more "
            f"than {MOST_VALUES:,} cells, which is the limit. Delete any that have strayed there.",
            f'sheet "{name}"',
        )


def _named(noun: str, indices: set[int]) -> str:
    """A list such as `rows 3, 5 to 9` or `column C`. A long one is cut short."""
    runs = []
    for _, run in groupby(enumerate(sorted(indices)), lambda pair: pair[1] - pair[0]):
        first, *rest = (letter(at) if noun == "column" else str(at + 1) for _, at in run)
        runs.append(f"{first} to {rest[-1]}" if rest else first)
    others = f" and others, {len(indices):,} in all," if len(runs) > MOST_NAMED else ""
    return f"{noun}{'s' * (len(indices) > 1)} {', '.join(runs[:MOST_NAMED])}{others}"
