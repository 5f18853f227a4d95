"""Turns a table upright whose tasks run across the columns."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.sheet import Row, Sheet, letter
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS, TASKS
from taktline.formats.tables.cells.vocabulary import bare
from taktline.formats.tables.layout.header import LONGEST_LETTERS, find_header

MOST_ROWS = 60
MOST_UNKNOWN_ROWS = 5
"""Without a known name, only a table that is plainly wider than long is turned."""
MOSTLY = 0.75


@dataclass
class TurnedSheet(Sheet):
    """Each of its rows is a column of the file."""

    stride: int = 1
    """The row numbers that each block of a table takes, if it goes on below."""

    def _row_name(self, row: Row) -> str:
        return f"column {letter((row.number - 1) % self.stride)}"


def upright(sheet: Sheet, named: Collection[str]) -> Sheet:
    """The sheet itself, unless its first column holds its headers. The user expects `named`."""
    rows = [row for row in sheet.rows if len(row.cells) > 1]
    if not 1 < len(rows) <= MOST_ROWS:
        return sheet
    expected = {bare(name) for name in named}
    if _has_column_of_times(sheet, named):
        return sheet
    for start in range(len(rows) - 1):
        first = min(min(row.cells) for row in rows[start:])
        if _runs_across(rows[start:], first, expected, alone=start == 0):
            return turned(sheet, rows[start:], first)
    return sheet


def _has_column_of_times(sheet: Sheet, named: Collection[str]) -> bool:
    start, headed = find_header(sheet, TASKS, named)
    header = sheet.rows[start].cells if headed else {}
    if sum(cell in named for cell in header.values()) > 1:
        return True
    return any(
        _are_figures([row.cells[at] for row in sheet.rows[start + 1 :] if at in row.cells])
        for at, cell in header.items()
        if len(cell) > LONGEST_LETTERS and (cell in named or "duration" in TASKS.fields(cell))
    )


def _runs_across(rows: list[Row], first: int, expected: set[str], *, alone: bool) -> bool:
    labels = [row.cells.get(first, "") for row in rows]
    values = [[cell for at, cell in row.cells.items() if at > first] for row in rows]
    ids, others = values[0], values[1:]
    if len(set(ids)) < len(ids) or len(ids) < MOSTLY * max(map(len, values)):
        return False
    timed = [at for at, cells in enumerate(values) if _are_figures(cells) and len(cells) > 1]
    if any(_is_time(labels[at], expected) for at in timed):
        known = sum(_is_name(label, expected) for label in labels)
        heads = not labels[0] or _is_name(labels[0], expected) or len(rows) <= MOST_UNKNOWN_ROWS
        return heads and (2 * known >= len(rows) or (known > 1 and len(ids) > len(rows)))
    if not alone or len(rows) > MOST_UNKNOWN_ROWS or len(ids) < 3 or not any(timed):
        return False
    if any(_is_name(cell, expected) for cell in ids):
        return False
    if all(map(is_numeric, ids)):
        counted = ids == [str(at + 1) for at in range(len(ids))]
        # Readings of a stopwatch fill each row with figures, where precedence leaves a gap.
        is_full = all(
            len(row) == len(ids) and all(map(is_numeric, row)) and "0" not in row for row in others
        )
        counted &= len(others) == 1 or not is_full
        return counted and len(ids) >= len(rows) and not any(map(is_numeric, labels))
    # Headers in an unknown language are words, and ids that run across are short or numbered.
    codes = all(len(cell) == 1 or cell[-1].isdigit() for cell in ids)
    return codes and (len(rows) == 2 or not all(map(_are_figures, others)))


def turned(sheet: Sheet, rows: list[Row], first: int) -> TurnedSheet:
    """A row's number becomes that of its column, so that `--column duration=2` names row 2."""
    stride = max(max(row.cells) for row in rows) + 1
    columns: dict[int, dict[int, str]] = defaultdict(dict)
    places: dict[str, int] = {}
    block = 0
    for row in sheet.rows[sheet.rows.index(rows[0]) :]:
        label = row.cells.get(first, "")
        again = row is not rows[0] and label == rows[0].cells.get(first)
        block += again
        place = places.setdefault(label, row.number - 1) if label and block else row.number - 1
        places.setdefault(label, place)
        for at, cell in row.cells.items():
            if first <= at < stride and not (block and at == first):
                columns[block * stride + at + 1][place] = cell
    across = [Row(number, dict(sorted(columns[number].items()))) for number in sorted(columns)]
    return TurnedSheet(across, sheet.name, sheet.separator, path=sheet.path, stride=stride)


def _is_name(cell: str, expected: set[str]) -> bool:
    return len(cell) > LONGEST_LETTERS and (bare(cell) in expected or bool(TASKS.fields(cell)))


def _is_time(cell: str, expected: set[str]) -> bool:
    if len(cell) <= LONGEST_LETTERS or SUMMARY_ROWS.rank("total", cell) is not None:
        return False
    return bare(cell) in expected or TASKS.rank("duration", cell) is not None


def _are_figures(cells: list[str]) -> bool:
    filled = [cell for cell in cells[:MOST_ROWS] if not is_blank(cell)]
    return bool(filled) and sum(map(is_numeric, filled)) >= MOSTLY * len(filled)
