"""Finds the header of a table among the titles above it and the rows below."""

from collections.abc import Collection

from taktline.formats.tables.numbers import is_numeric
from taktline.formats.tables.sheet import Row, Sheet
from taktline.formats.tables.vocabulary import Vocabulary, bare

ROWS_SEARCHED = 50
LONGEST_LETTERS = 2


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
        return scores.index(best), True
    for index, row in enumerate(rows):
        if len(row.cells) > 1:
            return index, not any(map(is_numeric, row.cells.values()))
    return (scores.index(best) if rows else 0), bool(rows)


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
