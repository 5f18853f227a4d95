"""References to tasks in the looser ways that people and scripts write them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, lru_cache

from taktline.formats.files.limits import MOST_VALUES, require_at_most
from taktline.formats.tables.cells.names import MOST_PIECES, NameLookup, is_blank
from taktline.formats.tables.cells.quoting import is_quoted
from taktline.formats.tables.cells.sheet import Number
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.tables.cells.vocabulary import Vocabulary

LONGEST_CELL = 2_000
"""A longer list was written by a program, and must be exact."""

_NO_LINK = Vocabulary(
    word="none nil null nan na no nothing empty blank notapplicable "
    "no(predecessor|successor|precedence|dependenc|prerequisite|task)(s|y|ies)? "
    "start begin beginning first initial end finish last final stop "
    "keine?r? ohne anfang ende aucune? neant rien debut fin ningun[ao]? nada inicio "
    "nessun[ao]? inizio fine nenhuma? fim geen brak ingen yok tidakada "
    "\u043d\u0435\u0442 \u65e0 \u7121 \u306a\u3057"
)
_HEADERS = Vocabulary(
    order="*prece+d* *prede[cs]* *follow* *succe(ed|ssor)* *subsequent* *before* *after* "
    "*prior(to)? *depend* *prereq* requires needs waitsfor blockedby blocks",
    count="(no|nr|num|number|total)(of)?(pre|follow|succ|task|depend)* *count anzahl*",
)
_STROKES = re.compile(r"[-\u2010-\u2015\u2212\u2500\u30fc_.\u2026/\\~ ]+")
_BRACKETED = re.compile(r"(?:set|list|array)?(?:\[(.*)\]|\((.*)\)|\{(.*)\})", re.DOTALL)
_STRING = re.compile(r"'([^']*)'|\"([^\"]*)\"")
_GAP = re.compile(r"([\s,;|&+/\uff0c\u3001\uff1b]+)")
_AND = {"and", "und", "et", "y", "e", "en", "i", "og", "och", "ve", "dan"}
_DASH = re.compile(r"[-\u2010-\u2015]")
_THROUGH = re.compile(
    rf"{_DASH.pattern}|\.\.\.?|[~\u2026]| (?:to|through|thru|bis|à|hasta) ", re.IGNORECASE
)
_COUNTED = re.compile(r"(\D*)([0-9]{1,18})")


def is_about_precedence(header: str) -> bool:
    """Whether the header is about precedence, though it may not say in which direction."""
    linked = not {"predecessors", "successors"}.isdisjoint(TASKS.fields(header))
    return linked or _HEADERS.fields(header) == ["order"]


@lru_cache(maxsize=4096)
def says_no_link(cell: str) -> bool:
    """Whether the cell says that there is no task before or after, as `---` and `end` do."""
    return is_blank(cell) or bool(_STROKES.fullmatch(cell) or _NO_LINK.fields(cell))


def is_empty_list(cell: str) -> bool:
    """Whether the cell names no task, unless a task has it as its id."""
    return cell.strip("[](){} ") in ("", "0", "0.0", "0,0") or says_no_link(cell)


class TaskLookup(NameLookup):
    """Finds the tasks that a cell refers to. Its exact sense counts before any looser one."""

    def __init__(self, ids: Iterable[str], cells: Iterable[str] = ()) -> None:
        """`cells` are all that will be read. They show whether a dash makes a range or a list."""
        self._order = {name: at for at, name in enumerate(dict.fromkeys(ids))}
        super().__init__(self._order)
        self.ranges: dict[str, list[str]] = {}
        """The ranges that have been read, with the tasks of each."""
        self._dashes_make_lists = any(map(self._is_dashed_list, cells))
        self._spanned = 0

    def several(self, cell: str) -> list[str]:
        """The tasks of a list, a range, or a list in brackets. An unknown one stays as typed."""
        names = super().several(cell)
        if self.known.issuperset(names) or is_quoted(cell) or isinstance(cell, Number):
            return names
        if found := self.find(cell):
            return [found]
        if cell.isalnum():
            return [] if says_no_link(cell) else names
        if bracketed := _BRACKETED.fullmatch(cell):
            cell = "".join(filter(None, bracketed.groups())).strip(" ,")
            if not (cell.startswith("'") or cell.startswith('"')):
                names = super().several(cell)
                if self.known.issuperset(names):
                    return names
        if len(cell) > LONGEST_CELL and not bracketed:
            return names
        if not _STRING.sub("", cell).strip(" ,;\n"):
            items = filter(None, map("".join, _STRING.findall(cell)))
            return [name for item in items for name in self._item(item)]
        if says_no_link(cell):
            return []
        loose = self._loosely(cell)
        return loose if self.known.issuperset(loose) or not self._have_spaces else names

    def find(self, text: str) -> str | None:
        """The one task that the text is the id of, if need be in another case."""
        if text in self.known:
            return text
        alike = self._same_number(text) or self._by_spelling.get(_spelling(text), [])
        return alike[0] if len(alike) == 1 else None

    def row_of(self, text: str) -> int | None:
        """Where among the tasks the one with that id is listed."""
        name = self.find(text)
        return None if name is None else self._order[name]

    def _item(self, text: str) -> list[str]:
        found = self.find(text)
        return [found] if found else [] if says_no_link(text) or text == "0" else [text]

    def _loosely(self, cell: str) -> list[str]:
        parts, names, start = _GAP.split(cell), list[str](), 0
        while start < len(parts):
            word, end = parts[start], start + 1
            # Between capitals, the e of "A e B" is a word and not task E.
            joins = word.lower() in _AND and 0 < start < len(parts) - 1
            if not (joins and word.islower() and not cell.islower() and word not in self.known):
                for end in range(min(start + 2 * MOST_PIECES - 1, len(parts)), start, -2):
                    if found := self._tasks("".join(parts[start:end])):
                        break
                names += found or ([] if joins else self._item(word))
            start = end + 1
        return names

    def _tasks(self, text: str) -> list[str]:
        """The tasks that one id, one range or one list with dashes stands for."""
        if found := self.find(text):
            return [found]
        if self._dashes_make_lists and (listed := self._dashed(text)):
            return listed
        for sign in list(_THROUGH.finditer(text))[:MOST_PIECES]:
            first, last = (
                self.find(each.strip()) for each in (text[: sign.start()], text[sign.end() :])
            )
            if first and last and (tasks := self._range(first, last)):
                if len(tasks) > 2:
                    self.ranges[text] = tasks
                return tasks
        return self._dashed(text)

    def _dashed(self, text: str) -> list[str]:
        found = [self.find(piece.strip()) for piece in _DASH.split(text)]
        return [name for name in found if name] if all(found) else []

    def _is_dashed_list(self, cell: str) -> bool:
        """`A-B-D` and `C-A` are no ranges, so neither is an `A-C` beside them."""
        if cell in self.known or len(cell) > LONGEST_CELL or not _DASH.search(cell):
            return False
        tasks = self._dashed(cell)
        return len(tasks) > 2 or (len(tasks) == 2 and not self._is_before(*tasks))

    def _is_before(self, first: str, last: str) -> bool:
        start, end = _place_in_series(first), _place_in_series(last)
        if start and end and start[0] == end[0]:
            return start < end
        return self._order[first] < self._order[last]

    def _range(self, first: str, last: str) -> list[str]:
        """The tasks from the first to the last, by their numbers or letters, or else by row."""
        if not self._is_before(first, last):
            return []
        start, end = _place_in_series(first), _place_in_series(last)
        in_series = start and end and start[0] == end[0]
        ids, places = self._in_series if in_series else (self._in_rows, self._order)
        tasks = ids[places[first] : places[last] + 1]
        self._spanned += len(tasks)
        require_at_most(MOST_VALUES, self._spanned, "arcs")
        return tasks

    @cached_property
    def _in_rows(self) -> list[str]:
        return list(self._order)

    @cached_property
    def _in_series(self) -> tuple[list[str], dict[str, int]]:
        places = {name: place for name in self._order if (place := _place_in_series(name))}
        ids = sorted(places, key=places.__getitem__)
        return ids, {name: at for at, name in enumerate(ids)}

    @cached_property
    def _by_spelling(self) -> dict[str, list[str]]:
        names = defaultdict(list)
        for name in filter(_spelling, self._order):
            names[_spelling(name)].append(name)
        return names


def _spelling(name: str) -> str:
    """The name without case and without a space before its number, so `op 10` is `OP10`."""
    words = " ".join(name.casefold().split())
    return re.sub(r"(?<=[^\W\d]) (?=\d)", "", words) if len(words.partition(" ")[0]) > 1 else words


def _place_in_series(name: str) -> tuple[str, int] | None:
    """What the ids of its series have in common, and its number among them."""
    if counted := _COUNTED.fullmatch(name):
        return f"{counted[1]}0", int(counted[2])
    return ("A" if name.isupper() else "a", ord(name)) if len(name) == 1 else None
