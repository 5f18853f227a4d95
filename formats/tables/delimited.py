"""Reads CSV and its kin, whatever their encoding and separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from taktline.formats.findings import Findings
from taktline.formats.limits import MOST_COLUMNS, MOST_ROWS, MOST_VALUES, require_at_most
from taktline.formats.tables.code_pages import guess_code_page
from taktline.formats.tables.formula_guard import ERROR_VALUE, unguarded
from taktline.formats.tables.hints import Hints
from taktline.formats.tables.sheet import Failed, Row, Sheet, cleaned
from taktline.formats.tables.vocabulary import BALANCE, TASKS, folded
from taktline.formats.text import decode, marked_encoding, refusal

SEPARATORS = "\t;,| "
"""Of those that fit equally well, the first is taken: the later ones also turn up inside cells."""
SAMPLE_CHARACTERS = 1 << 16
SAMPLE_ROWS = 100

_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?\W*?\n', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
"""How exports keep a spreadsheet from making 7 of 007."""
_CODE_FENCE = re.compile(r"\A\s*```\w*$|^```\s*\Z", re.MULTILINE)


def read_delimited(data: bytes, hints: Hints, findings: Findings) -> Sheet:
    headers = [header for field in hints.columns or () for header in hints.headers(field) or ()]
    encoding = marked_encoding(data) or hints.encoding
    if not encoding and (encoding := guess_code_page(data, headers)):
        findings.note("", f"not UTF-8, so read as {encoding}. --encoding names another code page.")
    text = decode(data, encoding)
    require_at_most(MOST_ROWS, text.count("\n"), "rows")
    if text.lstrip().startswith("```"):
        text = _CODE_FENCE.sub("", text)

    if declared := _DECLARATION.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        sample, named = text[:SAMPLE_CHARACTERS], {folded(header) for header in headers}
        separator = max(SEPARATORS, key=lambda separator: _fit(sample, separator, named))
    require_at_most(MOST_VALUES, text.count(separator), "cells")
    return Sheet(list(_rows(text, separator)), separator=separator)


def _fit(sample: str, separator: str, named: set[str]) -> tuple[int, int]:
    """The most headers that it uncovers in one row, and the rows that it splits."""
    reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
    rows = [row[:MOST_COLUMNS] for row in islice(reader, SAMPLE_ROWS) if len(row) > 1]
    if separator == " " and any(other in "".join(rows[0]) for other in "\t;," if rows):
        return 0, 0
    known = max((sum(_is_header(cell, named) for cell in row) for row in rows), default=0)
    return known if known > 1 else 0, len(rows)


def _is_header(cell: str, named: set[str]) -> bool:
    return bool(TASKS.fields(cell) or BALANCE.fields(cell)) or folded(cell) in named


def _rows(text: str, separator: str) -> Iterator[Row]:
    # Unless it is strict, a quote that is never closed swallows the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, fields in enumerate(reader, 1):
            cells = {at: cell for at, raw in enumerate(fields) if raw and (cell := _cell(raw))}
            if cells:
                require_at_most(MOST_COLUMNS, max(cells) + 1, "columns", f"row {number}")
                yield Row(number, cells, len(fields))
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
    return Failed(text) if text[:1] == "#" and ERROR_VALUE.fullmatch(text) else unguarded(text)
