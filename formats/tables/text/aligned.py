"""Splits a table of orders whose columns are parted by spaces.

Unlike a table of tasks, it has mostly empty cells, so where a word stands tells its column.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import islice

from taktline.formats.tables.cells.order_words import ORDERS, mark
from taktline.formats.tables.text.drawn import is_rule

ROWS_TRIED = 40
MOST_HEADER_WORDS = 4

_WORD = re.compile(r'"(?:[^"]|"")*+"(?!\S)|\S+')
_TITLE_WORD = re.compile(".*:|orders", re.IGNORECASE)
CHUNK = re.compile(r"\S+(?: \S+)*")
"""A chunk is a run of words with no wide gap between them."""

Span = tuple[int, int]


def split_aligned(text: str, is_header: Callable[[str], bool]) -> Iterator[list[str]]:
    """The cells of each line. A line that does not fit the header stays one cell."""
    lines = ["" if is_rule(line) else line.expandtabs().rstrip() for line in text.split("\n")]
    filled = list(islice((at for at, line in enumerate(lines) if line), ROWS_TRIED))
    names = [_count_names(lines[at], is_header) for at in filled]
    if not any(names):
        yield from map(CHUNK.findall, lines)
        return
    start = filled[names.index(max(names))]
    header, sample = lines[start], [lines[at] for at in filled if at > start]
    spans = _columns(header, sample, is_header)
    headers = [header[left:right] for left, right in spans]
    placed = sum(split_by_position(spans, line) is not None for line in sample)
    is_aligned = any("  " in line for line in (header, *sample)) and 4 * placed >= 3 * len(sample)
    for at, line in enumerate(lines):
        cells: list[str] | None
        if line == header:
            cells = headers
        elif at < start or not line or len(headers) == 1:
            cells = None
        elif len(cells := CHUNK.findall(line)) != len(headers):
            cells = split_by_position(spans, line) if is_aligned else _by_count(headers, line)
        yield list(map(without_quotes, cells or [line.strip()]))


def _columns(header: str, sample: list[str], is_header: Callable[[str], bool]) -> list[Span]:
    """Wide gaps part the header. So do its spaces, by a known name or cells that stand apart."""
    phrases, columns = _phrases(header, is_header), []
    cells = [[cell.span() for cell in CHUNK.finditer(line)] for line in sample]
    is_tight = "  " not in header.strip() and any(" " in line.strip() for line in sample)
    for left, right in (chunk.span() for chunk in CHUNK.finditer(header)):
        parts = [span for span in phrases if left <= span[0] < right]
        are_apart = any(sum(a < right and b > left for a, b in row) > 1 for row in cells)
        is_known = sum(is_header(header[a:b]) for a, b in parts) > 1
        columns += parts if is_tight or are_apart or is_known else [(left, right)]
    return columns


def _by_count(headers: list[str], line: str) -> list[str] | None:
    """Each word is a cell, but a list of options at the end takes all that are left."""
    words, last = _WORD.findall(line), len(headers) - 1
    if ORDERS.rank("options", headers[-1]) is not None and len(words) >= last:
        return [*words[:last], " ".join(words[last:])]
    return words if len(words) == len(headers) else None


def _count_names(line: str, is_header: Callable[[str], bool]) -> int:
    """How much the line looks like a header, and not like a title such as `Orders of week 12`."""
    phrases = [line[start:end] for start, end in _phrases(line[:1000], is_header)]
    names = {each for at, each in enumerate(phrases) if not (at and mark(each) is not None)}
    count = sum(is_header(name) and not _TITLE_WORD.fullmatch(name) for name in names)
    return count and 2 * count + ("  " in line.strip()) - bool(re.search(r" \d+$", line))


def _phrases(header: str, is_header: Callable[[str], bool]) -> list[Span]:
    """The header's words, joined where they make a known header, as `Order No` does."""
    words, spans = [each.span() for each in _WORD.finditer(header)], []
    while words:
        start = words[0][0]
        runs = [header[start:end] for _, end in words[:MOST_HEADER_WORDS]]
        known = [n for n, run in enumerate(runs) if n and "  " not in run and is_header(run)]
        last = max(known, default=0)
        spans.append((start, words[last][1]))
        del words[: last + 1]
    return spans


def split_by_position(headers: list[Span], line: str) -> list[str] | None:
    """The line's cells, or None if its words do not line up with the headers.

    A word belongs to the header above it, or else to that of the word beside it.
    """
    starts, ends = zip(*headers, strict=True)
    cells: list[list[Span]] = [[] for _ in headers]
    for chunk in CHUNK.finditer(line):
        words = list(_WORD.finditer(line, *chunk.span()))
        above = [range(bisect_right(ends, w.start()), bisect_left(starts, w.end())) for w in words]
        if not any(above) or any(len(each) > 1 for each in above):
            return None
        column = next(filter(None, above))[0]
        for word, own in zip(words, above, strict=True):
            column = own[0] if own else column
            cells[column].append(word.span())
    return [line[cell[0][0] : cell[-1][1]] if cell else "" for cell in cells]


def without_quotes(word: str) -> str:
    """A cell that is quoted as in CSV, as it was meant."""
    return word[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*+"', word) else word
