"""Finds the header of a table among the titles above it and the rows below."""

from collections.abc import Collection
from itertools import takewhile

from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.sheet import Row, Sheet
from taktline.formats.tables.cells.vocabulary import Vocabulary, bare

ROWS_SEARCHED = 50
LONGEST_LETTERS = 2
ROWS_BELOW = 6
"""A header of times must have its figures within so many rows."""


def find_header(
    sheet: Sheet, vocabulary: Vocabulary, named: Collection[str] = ()
) -> tuple[int, bool]:
    """Where among the rows the table starts, and whether it starts with a header.

    `named` are headers that the user expects, or the letters of columns.
    """
    rows = sheet.rows[:ROWS_SEARCHED]
    expected = {bare(name) for name in named}
    scores = [_score(row, vocabulary, expected) for row in rows]
    if (best := max(scores, default=0)) > 1:
        # A block of figures above the table has names too, but no column of times.
        timed = "duration" in vocabulary.all_fields
        ranking = [
            (timed and score > 1 and _heads_times(sheet, scores, at, vocabulary, expected), score)
            for at, score in enumerate(scores)
        ]
        cells = rows[ranking.index(max(ranking))].cells
        return [row.cells for row in rows].index(cells), True
    for index, row in enumerate(rows):
        if len(row.cells) > 1:
            if (later := _unknown_header(rows, scores, index)) is not None:
                return later, True
            return index, _is_text(row) or (scores[index] > 0 and _numbers_its_columns(row))
    start = scores.index(best) if rows else 0
    return start, bool(rows) and _is_text(rows[start])


def header_fields(sheet: Sheet, vocabulary: Vocabulary, named: Collection[str] = ()) -> set[str]:
    """The fields that the sheet has a header for."""
    start, headed = find_header(sheet, vocabulary, named)
    headers = sheet.rows[start].cells.values() if headed else ()
    return {field for header in headers for field in vocabulary.fields(header)}


def _score(row: Row, vocabulary: Vocabulary, expected: set[str]) -> int:
    """How many different things the row names."""
    if any(map(is_numeric, row.cells.values())):
        # In a row of data, an A or a B is a task, and not the column that the user means.
        expected = {name for name in expected if len(name) > LONGEST_LETTERS}
    meanings = [
        [bare(cell)] if bare(cell) in expected else vocabulary.fields(cell)
        for cell in row.cells.values()
    ]
    return min(sum(map(bool, meanings)), len({each for meaning in meanings for each in meaning}))


def _heads_times(
    sheet: Sheet, scores: list[int], index: int, vocabulary: Vocabulary, expected: set[str]
) -> bool:
    """Whether the row names a time, and has figures below that name before the next header."""
    later = range(index + 1, min(index + 1 + ROWS_BELOW, len(sheet.rows)))
    own = takewhile(
        lambda at: at >= len(scores) or scores[at] < 2 or not _is_text(sheet.rows[at]), later
    )
    below = [sheet.rows[at].cells for at in own]
    return any(
        sum(is_numeric(cells.get(column, "")) for cells in below) > 1
        for column, cell in sheet.rows[index].cells.items()
        if bare(cell) in expected or vocabulary.rank("duration", cell) is not None
    )


def _unknown_header(rows: list[Row], scores: list[int], first: int) -> int | None:
    """A row of text with figures below, that is wider than those above, or stands apart."""
    widest = len(rows[first].cells)
    for at in range(first + 1, len(rows) - 1):
        above, row, below = rows[at - 1 : at + 2]
        named = scores[at] > 0 and not _is_text(above) and not _is_text(rows[first])
        apart = (named or row.number > above.number + 1) and at - first < ROWS_BELOW
        if len(row.cells) + apart > widest and _is_text(row) and not _is_text(below):
            return at
        widest = max(widest, len(row.cells))
    return None


def _is_text(row: Row) -> bool:
    return not any(map(is_numeric, row.cells.values()))


def _numbers_its_columns(row: Row) -> bool:
    """Whether the row counts up, as over the readings of a stopwatch: Element, 1, 2, 3."""
    figures = list(filter(is_numeric, row.cells.values()))
    return len(figures) > 2 and figures == [str(at + 1) for at in range(len(figures))]
