"""Reads CSV and its kin, whatever their separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_COLUMNS, MOST_ROWS, MOST_VALUES, require_at_most
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.cells.formula_guard import ERROR_VALUE, unguarded
from taktline.formats.tables.cells.order_words import ORDERS, POSITIONS
from taktline.formats.tables.cells.sheet import ErrorValue, Row, Sheet, cleaned
from taktline.formats.tables.cells.synonyms import BALANCE, PEOPLE, TASKS
from taktline.formats.tables.cells.vocabulary import Vocabulary, folded
from taktline.formats.tables.text.aligned import split_aligned
from taktline.formats.tables.text.drawn import BAR, has_padded_bar, unframed, with_plain_bars
from taktline.formats.tables.text.spaced import split_spaced
from taktline.model.validation.orders import MOST_ORDERS

SEPARATORS = "\t;,| "
"""Of separators that fit equally well the first is taken, as later ones also turn up in cells."""
SAMPLE_CHARACTERS = 1 << 16
SAMPLE_ROWS = 100
OTHER_ROWS = 5000
"""A table may have so many titles, headers and totals beyond its limit."""

_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?\W*?\n', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
"""This is how exports keep a spreadsheet from making 7 of 007."""
_CODE_FENCE = re.compile(r"\A\s*```\w*$|^```\s*\Z", re.MULTILINE)
_LIST = re.compile(r"\[[^\[\]\n]*\]|\{[^{}\n]*\}")


class _Fit(NamedTuple):
    """How well a separator fits a text."""

    names: int
    """The most headers that the separator uncovers in one row."""
    rows: int
    """The number of rows that the separator splits."""
    drawn: bool


class TextLayout(NamedTuple):
    """What to expect of a text file, by what its rows are."""

    vocabularies: Sequence[Vocabulary]
    split_at_spaces: Callable[[str, Callable[[str], bool]], Iterator[list[str]]]
    most_rows: int
    rows_are: str
    headers: Sequence[str] = ()
    """These further headers help to find the separator."""


OF_TASKS = TextLayout((TASKS, BALANCE), split_spaced, MOST_ROWS, "rows")
OF_PEOPLE = TextLayout((PEOPLE,), split_aligned, MOST_ROWS, "rows")
OF_ORDERS = TextLayout((ORDERS, POSITIONS), split_aligned, MOST_ORDERS, "orders")


def read_delimited(text: str, hints: Hints, layout: TextLayout) -> Sheet:
    """The cells of a text file, split at the separator that fits it best."""
    headers = [header for field in hints.columns or () for header in hints.headers(field) or ()]
    headers += layout.headers
    require_at_most(MOST_ROWS, text.count("\n"), "rows")
    if text.lstrip().startswith("```"):
        text = _CODE_FENCE.sub("", text)

    is_header = partial(_is_header, layout, {folded(header) for header in headers})
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = _separator(text[:SAMPLE_CHARACTERS], is_header)
    require_at_most(MOST_VALUES, text.count(separator), "cells")
    if separator == " ":
        lines = layout.split_at_spaces(text, is_header)
    else:
        text = unframed(text) if separator == BAR else _with_lists_quoted(text, separator)
        lines = _fields(text, separator)
    rows = list(islice(_rows(lines), layout.most_rows + OTHER_ROWS + 1))
    require_at_most(layout.most_rows, len(rows) - OTHER_ROWS, layout.rows_are)
    return Sheet(rows, separator=separator)


def _separator(sample: str, is_header: Callable[[str], bool]) -> str:
    lines = [line for line in io.StringIO(with_plain_bars(sample)) if line.strip()]
    fits = {each: _fit(lines, each, is_header) for each in SEPARATORS}
    spaced = fits.pop(" ")
    best = max(fits, key=fits.__getitem__)
    # Spaces uncover more names than there are columns, as in `Task time (s)`.
    return " " if not fits[best].names and spaced > fits[best] else best


def _fit(lines: list[str], separator: str, is_header: Callable[[str], bool]) -> _Fit:
    drawn = separator == BAR and all(has_padded_bar(line) for line in lines if BAR in line)
    if separator == " ":
        lines = [line for line in lines if not has_padded_bar(line)]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows = [row[:MOST_COLUMNS] for row in islice(reader, SAMPLE_ROWS)]
    split = [row for row in rows if len(row) > 1]
    names = [sum(map(is_header, row)) if len(row) > 1 else 0 for row in rows]
    known = max(names, default=0)
    start = names.index(known) if known > 1 else rows.index(split[0]) if split else 0
    # The header `Task Time, s` has a comma, but the row below it has none.
    header, *below = rows[start : start + 2] or [[]]
    if separator == " ":
        others = set("\t;,").intersection("".join(header))
        if others and (known < 2 or all(others.intersection("".join(row)) for row in below)):
            return _Fit(0, 0, False)
    elif below and len(below[0]) < 2 and 2 * len(split) <= len(rows) - start:
        known = 0
    return _Fit(known if known > 1 else 0, len(split), drawn and bool(split))


def _is_header(layout: TextLayout, named: set[str], cell: str) -> bool:
    return any(each.fields(cell) for each in layout.vocabularies) or folded(cell) in named


def _with_lists_quoted(text: str, separator: str) -> str:
    """A script that joins its cells with commas leaves a list such as `[1, 2]` without quotes."""
    if not _LIST.search(text):
        return text
    lines = text.split("\n")
    widths = Counter(_LIST.sub("", line).count(separator) for line in lines if line)
    [(usual, _)] = widths.most_common(1)

    def with_quotes(line: str) -> str:
        rest = _LIST.sub("\0", line)
        whole = all(cell.strip() == "\0" for cell in rest.split(separator) if "\0" in cell)
        if '"' in rest or not whole or not line.count(separator) > rest.count(separator) == usual:
            return line
        return _LIST.sub(lambda found: '"' + found[0].replace('"', '""') + '"', line)

    return "\n".join(map(with_quotes, lines))


def _rows(lines: Iterable[list[str]]) -> Iterator[Row]:
    for number, fields in enumerate(lines, 1):
        cells = {at: cell for at, raw in enumerate(fields) if raw and (cell := _cell(raw))}
        if cells:
            require_at_most(MOST_COLUMNS, max(cells) + 1, "columns", f"row {number}")
            yield Row(number, cells, len(fields))


def _fields(text: str, separator: str) -> Iterator[list[str]]:
    # Unless it is strict, a quote that is never closed swallows the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for fields in reader:
            number += 1
            yield fields
    except csv.Error as error:
        if "limit" in str(error):
            cause = f"a cell has more than {csv.field_size_limit():,} characters. Is a quote open?"
        else:
            cause = (
                'a cell opens with a quote, but does not end with one. Inside it, write " as "".'
            )
        raise refusal(cause, f"row {number + 1}") from None


def _cell(raw: str) -> str:
    text = cleaned(raw)
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return kept[1]
    return ErrorValue(text) if text[:1] == "#" and ERROR_VALUE.fullmatch(text) else unguarded(text)
