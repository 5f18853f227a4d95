"""Splits a table whose columns are parted by spaces, although its cells may hold spaces too.

The header's words can be grouped into columns in several ways, and so can the words of each row.
Each cell has a cost for how badly it suits its header, and the cheapest grouping is taken.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice, pairwise, takewhile
from operator import itemgetter

from taktline.formats.tables.cells.links import TaskLookup, is_about_precedence, is_empty_list
from taktline.formats.tables.cells.names import names_in
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.rule_fields import LIST_FIELDS
from taktline.formats.tables.cells.synonyms import BALANCE, PRECEDENCE, TASKS
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.text.aligned import (
    CHUNK,
    ROWS_TRIED,
    Span,
    split_by_position,
    without_quotes,
)
from taktline.formats.tables.text.drawn import is_rule
from taktline.model.time_units import UNIT_OF

MOST_WORDS = 24
"""A header with more words has a column for each. Only a row's last cell may be longer."""
LONGEST_PHRASE = 6
GROUPINGS_TRIED = 200
UNKNOWN_RANK = 8
"""An unknown header is less sure than any name of a field."""
MISFIT = 100_000
"""This is the cost of a cell that its column cannot hold. A cell that is only odd costs a few."""

_PIECE = r'(?:"(?:[^"]|"")*+"(?!\S)|\[[^\[\]]*+\](?!\S)|\([^()]*+\)(?!\S)|\S++)'
_WORD = re.compile(rf"{_PIECE}(?:(?:(?<=[,;&]) +| +(?=[,;&])){_PIECE})*+")
"""A list such as `A, B & C` counts as one word."""
_HEADER_WORD = re.compile(rf'{_WORD.pattern}(?:(?<!") (?=[(\[]){_PIECE})*+')
"""A remark in brackets belongs to the word before it."""
_LINKS = ("predecessors", "successors")


def split_spaced(text: str, is_header: Callable[[str], bool]) -> Iterator[list[str]]:
    """The cells of each line."""
    lines = ["" if is_rule(line) else line.expandtabs().rstrip() for line in text.split("\n")]
    start = _header_line(lines, is_header)
    rows = [_labelled(_WORD.findall(line)) for line in lines[:start]]
    if start is not None:
        header = lines[start]
        best = _best_grouping(header, tuple(filter(None, lines[start + 1 :])))
        rows += (best.headers if line == header else best.split(line)[1] for line in lines[start:])
    return (list(map(without_quotes, cells)) for cells in rows)


class _Grouping:
    """One grouping of the header's words into columns, for the lines below that header."""

    def __init__(self, header: str, spans: list[Span], lines: tuple[str, ...]) -> None:
        self._spans, self.headers = spans, [header[start:end] for start, end in spans]
        self._kinds = kinds = _kinds(self.headers)
        self._id = kinds.index("id") if "id" in kinds else 0
        self._tasks = _tasks(lines, self._id, kinds[self._id + 1 :][:1] == ["duration"])
        self._follows_gaps = self.headers == CHUNK.findall(header)

    def rank(self, sample: list[str]) -> tuple[int, ...]:
        """What speaks against the grouping, the gravest first. A slip in a line may stand."""
        costs, rows = zip(*map(self.split, sample), strict=True)
        is_contradicted = 3 * sum(cost >= MISFIT for cost in costs) > len(costs)
        fields = set(self._kinds) - {""}
        # Under `Task Name`, the first words of names are no ids, since they repeat.
        repeats = "description" in fields and len({row[self._id] for row in rows}) < len(rows)
        vagueness = sum(map(_vagueness, self.headers)) if "duration" in fields else 0
        sense = repeats, -len(fields), any(costs), vagueness, sum(costs)
        return is_contradicted, not self._follows_gaps, *sense

    def split(self, line: str) -> tuple[int, list[str]]:
        """The line's cost and its cells. Wide gaps count before the sense of the words."""
        chunks = CHUNK.findall(line)
        is_plain = len(chunks) == len(self._spans)
        cells = chunks if is_plain else "  " in line and split_by_position(self._spans, line)
        if not cells:
            return self._by_sense(line)
        cost = sum(map(partial(_cost, self._tasks), self._kinds, cells))
        if is_plain or cost < MISFIT:
            return cost, cells
        return min((cost, cells), self._by_sense(line), key=itemgetter(0))

    def _by_sense(self, line: str) -> tuple[int, list[str]]:
        """The cheapest way to deal the words out. Of equal ways, the early cells are short."""
        words = [word.span() for word in _WORD.finditer(line)]
        best: dict[int, tuple[int, list[str]]] = {0: (0, [])}  # By the number of words dealt.
        for column, kind in enumerate(self._kinds, 1):
            limit = min(best.values())[0] // MISFIT * MISFIT + MISFIT
            earlier, best = {dealt: way for dealt, way in best.items() if way[0] < limit}, {}
            for first, (cost, cells) in earlier.items():
                ends = [*range(first + 1, min(first + MOST_WORDS, len(words)) + 1), first]
                for end in ends if column < len(self._kinds) else [len(words)]:
                    cell = line[words[first][0] : words[end - 1][1]] if end > first else ""
                    total = cost + _cost(self._tasks, kind, cell)
                    if end not in best or total < best[end][0]:
                        best[end] = total, [*cells, cell]
        return best[len(words)]


@lru_cache(maxsize=4096)
def _cost(tasks: TaskLookup, kind: str, cell: str) -> int:
    """How badly the cell suits a column of that kind."""
    if kind == "duration":
        return 2 * MISFIT * (not is_numeric(cell))
    if not cell:
        return MISFIT if kind == "id" else 1
    if kind in _LINKS:
        names = names_in(without_quotes(cell), tasks)
        is_padded = bool(names) and any(map(is_empty_list, cell.split()))
        return MISFIT * (is_padded or not tasks.known.issuperset(names))
    if "  " in cell:
        return 3 * MISFIT
    words = _WORD.findall(cell)
    if kind in ("description", *LIST_FIELDS):
        return sum(map(is_numeric, words)) + 2 * is_numeric(words[-1])
    return 3 * (len(words) - 1) + sum(map(is_numeric, words[1:]))


@lru_cache(maxsize=4)
def _tasks(lines: tuple[str, ...], column: int, precedes_time: bool) -> TaskLookup:
    """The ids in a column. One that precedes the time may have several words."""
    rows = [words for line in lines if (words := _WORD.findall(line)[column:])]
    ids = (" ".join([first, *takewhile(_is_word, rest * precedes_time)]) for first, *rest in rows)
    return TaskLookup(map(without_quotes, ids))


def _is_word(word: str) -> bool:
    return not is_numeric(word)


def _vagueness(header: str) -> int:
    ranks = (TASKS.rank(field, header) or 0 for field in TASKS.fields(header))
    return min(ranks, default=UNKNOWN_RANK)


def _header_line(lines: list[str], is_header: Callable[[str], bool]) -> int | None:
    """The line of text with the most names, or else the first that has figures below it."""
    filled = islice(
        ((at, _WORD.findall(line)) for at, line in enumerate(lines) if line.strip()), ROWS_TRIED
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
    label = _labelled(_WORD.findall(next(line for line in lines[start + 1 :] if line.strip())))[0]
    sideways = len(label) > 2 and TASKS.rank("duration", label) is not None
    return start if scores[start][0] or not sideways else None


def _best_grouping(header: str, lines: tuple[str, ...]) -> _Grouping:
    filled = list(lines[:ROWS_TRIED])
    sample = [line for line in filled if re.search("[0-9]", line)] or filled
    words = [word.span() for word in _HEADER_WORD.finditer(header)]
    found = _groupings(header, words) if len(words) <= MOST_WORDS else [words]
    chunks = [chunk.span() for chunk in CHUNK.finditer(header)]
    groupings = [spans for spans in (chunks, *islice(found, GROUPINGS_TRIED)) if len(spans) > 1]
    tried = (_Grouping(header, spans, lines) for spans in groupings or [chunks])
    return min(tried, key=lambda grouping: grouping.rank(sample))


def _groupings(header: str, words: list[Span]) -> Iterator[list[Span]]:
    """The ways to group the words into headers. The first keeps each word by itself."""
    if not words:
        yield []
    for count in range(1, min(len(words), LONGEST_PHRASE) + 1):
        start, end = words[0][0], words[count - 1][1]
        if count == 1 or _may_be_phrase(header[start:end]):
            yield from ([(start, end), *rest] for rest in _groupings(header, words[count:]))


def _may_be_phrase(phrase: str) -> bool:
    words = _HEADER_WORD.findall(phrase)
    fields = {_kind(word) for word in words if len(word) > 2} - {"", "id"}
    if len(fields) > 1 or re.search(r'"|  |[)\]] [A-Z]', phrase):
        return False
    if _kind(" ".join(words[:-1])) in _LINKS and re.fullmatch(r"[A-Z]\w{3,}", words[-1]):
        return bool(_kind(words[-1]))  # The names of links match `Predecessors Remarks` too.
    sentence = words[0][0].isupper() and all(word[0].islower() for word in words[1:])
    return sentence or bool(_kind(phrase) or PRECEDENCE.fields(phrase))


def _kind(header: str) -> str:
    """The field that the header names, or ""."""
    links = ["predecessors"] * is_about_precedence(header)
    return next(iter(TASKS.fields(header) or links or BALANCE.fields(header)), "")


def _kinds(headers: Sequence[str]) -> list[str]:
    """The field of each column. One is the id: the first so named, or else the first of all."""
    kinds = ["description" if TASKS.rank("description", h) in (0, 1) else _kind(h) for h in headers]
    own = kinds.index("id") if "id" in kinds and kinds[0] != "description" else 0
    kinds = ["" if kind == "id" else kind for kind in kinds]
    if kinds[own] in ("", "description"):
        kinds[own] = "id"
    return kinds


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
