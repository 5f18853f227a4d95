"""Splits a table whose columns are parted by spaces, although its cells may hold spaces too.

The header's words can be grouped into columns in several ways. The rows decide which is right.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise
from typing import NamedTuple

from taktline.formats.tables.cells.links import TaskLookup, is_about_precedence, says_no_link
from taktline.formats.tables.cells.names import names_in
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.rule_fields import LIST_FIELDS
from taktline.formats.tables.cells.synonyms import BALANCE, PRECEDENCE, TASKS
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.text.aligned import (
    CHUNK,
    ROWS_TRIED,
    split_by_position,
    without_quotes,
)
from taktline.formats.tables.text.drawn import is_rule
from taktline.formats.times.units import UNIT_OF

MOST_WORDS = 24
"""A header with more words than this has a column for each of them."""
LONGEST_PHRASE = 6
GROUPINGS_TRIED = 200

_WORD = re.compile(r'"(?:[^"]|"")*+"(?!\S)|\[[^\[\]]*+\](?!\S)|\([^()]*+\)(?!\S)|\S+')
_LINKS = ("predecessors", "successors")
_LISTS = (*_LINKS, *LIST_FIELDS)

Splitter = Callable[[str], list[str]]


class _ColumnSplit(NamedTuple):
    headers: list[str]
    split: Splitter


def split_spaced(text: str, is_header: Callable[[str], bool]) -> Iterator[list[str]]:
    """The cells of each line."""
    lines = ["" if is_rule(line) else line.expandtabs() for line in text.split("\n")]
    start = _header_line(lines, is_header)
    layout = None if start is None else _best_layout(lines[start], lines[start + 1 :])
    for index, line in enumerate(lines):
        if layout and start is not None and index >= start:
            cells = layout.headers if line == lines[start] else layout.split(line)
        else:
            cells = _labelled(_words(line))
        yield list(map(without_quotes, cells))


def _header_line(lines: list[str], is_header: Callable[[str], bool]) -> int | None:
    """The line of text with the most names, or else the first that has figures below it."""
    filled = islice(
        ((at, _words(line)) for at, line in enumerate(lines) if line.strip()), ROWS_TRIED
    )
    scores = {}
    for (at, words), (_, below) in pairwise(filled):
        if len(words) > 1 and not any(map(is_numeric, words)):
            names, timed = sum(map(is_header, words[:MOST_WORDS])), any(map(is_numeric, below))
            if timed or names > 1:
                scores[at] = (names if names > 1 else 0, timed, -at)
    if not scores:
        return None
    start = max(scores, key=scores.__getitem__)
    label = _labelled(_words(next(line for line in lines[start + 1 :] if line.strip())))[0]
    sideways = len(label) > 2 and TASKS.rank("duration", label) is not None
    return start if scores[start][0] or not sideways else None


def _best_layout(header: str, lines: list[str]) -> _ColumnSplit:
    filled = list(islice(filter(str.strip, lines), ROWS_TRIED))
    sample = [line for line in filled if re.search("[0-9]", line)] or filled
    words = _header_words(header)
    groupings = islice(_groupings(words), GROUPINGS_TRIED) if len(words) <= MOST_WORDS else [words]
    links = TaskLookup(line.split(maxsplit=1)[0] for line in lines if line.strip())
    by_word = (
        _ColumnSplit(each, partial(_split_by_kind, links, _kinds(each))) for each in groupings
    )
    layouts = [*_aligned(header, links), *by_word]
    return max(layouts, key=lambda layout: _score(layout, sample))


def _aligned(header: str, links: TaskLookup) -> Iterator[_ColumnSplit]:
    """The layouts for columns that stand below their headers, or have wide gaps between them."""
    headers, spans = CHUNK.findall(header), [chunk.span() for chunk in CHUNK.finditer(header)]
    by_kind = partial(_split_by_kind, links, _kinds(headers))

    def by_gap(line: str) -> list[str]:
        return cells if len(cells := CHUNK.findall(line)) == len(headers) else by_kind(line)

    if len(headers) > 1:
        yield _ColumnSplit(headers, lambda line: split_by_position(spans, line) or by_gap(line))
        yield _ColumnSplit(headers, by_gap)


def _score(layout: _ColumnSplit, sample: list[str]) -> tuple[int, ...]:
    kinds, rows = _kinds(layout.headers), list(map(layout.split, sample))
    columns = [[row[at] for row in rows if at < len(row) and row[at]] for at in range(len(kinds))]
    own = kinds.index("id") if "id" in kinds else 0
    links = TaskLookup(map(without_quotes, columns[own]))
    misfits = arcs = 0
    for row in rows:
        misfits += len(row) > len(kinds)
        for kind, cell in zip(kinds, map(without_quotes, row), strict=False):
            if kind == "duration":
                misfits += not is_numeric(cell)
            elif kind in _LINKS:
                found = names_in(cell, links)
                others = links.known.intersection(found).difference(row[own : own + 1])
                padded = bool(found) and any(map(says_no_link, cell.split()))
                misfits += padded or len(others) < len(found)
                arcs += len(others)
    complete = all(len(_words(line)) == len(kinds) for line in sample)
    essentials = ("id" in kinds or "" in kinds) + ("duration" in kinds)
    unfilled = sum(not cells for cells in columns)
    return -misfits, complete, essentials, arcs, -unfilled, -kinds.count("")


def _groupings(words: list[str]) -> Iterator[list[str]]:
    """The ways to group the words into headers. The first keeps each word by itself."""
    if not words:
        yield []
    for count in range(1, min(len(words), LONGEST_PHRASE) + 1):
        if count == 1 or _may_be_phrase(words[:count]):
            yield from ([" ".join(words[:count]), *rest] for rest in _groupings(words[count:]))


def _may_be_phrase(words: list[str]) -> bool:
    if any(word.startswith('"') for word in words):
        return False
    fields = {_kind(word) for word in words if len(word) > 2} - {"", "id"}
    if len(fields) > 1:
        return False
    phrase = " ".join(words)
    sentence = words[0][0].isupper() and all(word[0].islower() for word in words[1:])
    return sentence or bool(_kind(phrase) or BALANCE.fields(phrase) or PRECEDENCE.fields(phrase))


def _kind(header: str) -> str:
    return next(iter(TASKS.fields(header)), "predecessors" if is_about_precedence(header) else "")


def _kinds(headers: Sequence[str]) -> list[str]:
    """The field of each column. After the first that may be the id, the later ones describe."""
    kinds = list(map(_kind, headers))
    first = kinds.index("id") if "id" in kinds else len(kinds)
    for at in range(first + 1, len(kinds)):
        if kinds[at] == "id" and "description" in TASKS.fields(headers[at]):
            kinds[at] = "description"
    return kinds


def _split_by_kind(links: TaskLookup, kinds: list[str], line: str) -> list[str]:
    """A name runs up to the time after it, and a list in the last column to the line's end."""
    words, cells = _words(line), list[str]()
    for at, kind in enumerate(kinds):
        count, later = 1, kinds[at + 1 :]
        if not later and kind in (*_LISTS, "description"):
            count = len(words)
        elif later[:1] == ["duration"] and (kind in ("id", "description", *_LISTS) or not at):
            count = _place_of_time(words, kind, later[1:], links)
        elif kind == "duration" and _has_unit(words) and later[:1] != [""]:
            # In "5 s", the s may also be a task.
            count = 1 if words[1] in links.known and len(words) <= len(later) + 1 else 2
        if words:
            cells.append(" ".join(words[:count]))
        words = words[count:]
    return cells + words


def _place_of_time(words: list[str], kind: str, later: list[str], links: TaskLookup) -> int:
    """The index of the time, which stands between a cell of that kind and the `later` columns."""
    first = 0 if kind in _LISTS else 1
    figures = [at for at in range(first, len(words)) if is_numeric(words[at])][:MOST_WORDS]
    if not later:
        figures.reverse()
    elif kind in _LISTS:  # Its ids may be numbers too, so each later column has one word.
        figures.sort(key=lambda at: abs(len(words) - 1 - len(later) - at))
    elif len(later) == 1 and later[0] in _LINKS:
        figures.sort(
            key=lambda at: not links.known.issuperset(names_in(" ".join(words[at + 1 :]), links))
        )
    return figures[0] if figures else 1


def _has_unit(words: list[str]) -> bool:
    return len(words) > 1 and words[1] in UNIT_OF


def _words(line: str) -> list[str]:
    """The line's words, where a list such as `A, B & C` counts as one."""
    words: list[list[str]] = []
    for word in _WORD.findall(line):
        if words and (words[-1][-1][-1] in ",;&" or word[0] in ",;&"):
            words[-1].append(word)
        else:
            words.append([word])
    return [" ".join(parts) for parts in words]


def _header_words(line: str) -> list[str]:
    """A remark in brackets belongs to the word before it."""
    words: list[str] = []
    for word in _words(line):
        if words and word[0] in "([" and not words[-1].startswith('"'):
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def _labelled(words: list[str]) -> list[str]:
    """In a table that runs sideways, a row starts with its header, such as `Task time (s)`."""
    count = 1
    while count < min(len(words), LONGEST_PHRASE) and _continues_label(words[: count + 1]):
        count += 1
    return [" ".join(words[:count]), *words[count:]] if words else []


def _continues_label(words: list[str]) -> bool:
    last = words[-1]
    if last[0] in "([" and folded(last) in UNIT_OF:
        return True
    return len(last) > 2 and bool(_kind(last)) and bool(_kind(" ".join(words)))
