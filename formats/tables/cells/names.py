"""Ids and lists of ids, as people type them and spreadsheets change them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from taktline.formats.tables.cells.quoting import (
    QUOTED,
    changes_when_saved,
    is_quoted,
    quoted,
    read_text,
)
from taktline.formats.tables.cells.sheet import (
    CellError,
    GroupedNumber,
    Number,
    date_error,
    require_usable,
    shown,
)

_SIGNS = "- -- --- \u2013 \u2014 \u2212 / ø ∅"
_WORDS = "none n/a na nil null nan keine keiner kein aucun aucune néant ninguno ninguna"
BLANKS = frozenset(f"{_SIGNS} {_WORDS}".split())
"""What people put in a cell to say that it is empty on purpose."""
ANY = frozenset(["*", "all", "any", "alle", "tous", "toutes", "todas", "todos"])

MOST_PIECES = 12
"""An id that holds separators, such as `Fit front wheel`, has at most so many pieces."""

_SEPARATORS = (
    re.compile(r"([;|\n\uff1b]+)"),
    re.compile(r"([,\uff0c\u3001]+)"),
    re.compile(r"(\s+)"),
)
_SPACES = len(_SEPARATORS) - 1
_QUOTED_ITEM = re.compile(rf"(?:^|(?<=[\s,;|]))({QUOTED.pattern})(?=[\s,;|]|$)")
_NUMERAL = re.compile(r"[0-9]{1,30}([.,][0-9]{1,30})?")
_WHOLE = re.compile(r"([0-9]+)[.,]0+")
_MONTH = (
    "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mär|mrz|mai|okt|dez"
    "|janv|févr|mars|avr|juin|juil|août|sept|déc|ene|abr|ago|dic)"
)
_DATE = re.compile(
    rf"\d\d?[-. ]+{_MONTH}\.?([- ]\d\d)?|{_MONTH}[- ]\d\d"
    r"|(\d\d?[-./]\d\d?[-./]20\d\d|20\d\d[-/]\d\d?[-/]\d\d?)( 00:00(:00)?)?",
    re.IGNORECASE,
)


def id_reader(column: Iterable[str]) -> Callable[[str], str]:
    """Reads `1.0` as `1`, unless the column has text such as `1.1`, and so is an outline."""
    outline = any(
        type(cell) is str and _NUMERAL.fullmatch(cell) and _value(cell) % 1 for cell in column
    )

    def read(cell: str) -> str:
        if _DATE.fullmatch(cell):
            raise date_error(cell)
        whole = None if outline else _WHOLE.fullmatch(cell)
        return whole[1] if whole else read_text(cell)

    return read


def id_cell(name: str) -> str:
    """A cell that an `id_reader` reads as this name, and that does not pass for empty."""
    misread = is_quoted(name) or _WHOLE.fullmatch(name) or _DATE.fullmatch(name)
    return quoted(name) if misread or changes_when_saved(name) or is_blank(name) else name


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says so with a dash or a word such as `none`."""
    return not cell or cell.casefold() in BLANKS


class NameLookup:
    """Finds the known names that a cell refers to. An unknown one comes back as it was typed."""

    def __init__(self, known: Iterable[str], *, complete: bool = True, nothing: Iterable[str] = ()):
        """Unless the names are `complete`, an unknown one is no fault, and may hold spaces."""
        self.known = set(known)
        self._complete = complete
        self._nothing = BLANKS.union(nothing)

    def one(self, cell: str) -> str:
        """The name in a cell, even if a spreadsheet has changed it, as `007` to `7`."""
        name = read_text(cell)
        if name in self.known:
            return name
        if same := self._same_number(name):
            return self._only(name, same)
        if _DATE.fullmatch(cell):
            raise date_error(cell)
        whole = _WHOLE.fullmatch(cell)
        return self._by_case.get(name.upper(), whole[1] if whole and self.known else name)

    def several(self, cell: str) -> list[str]:
        """The names in a cell that may hold a list. Raises `CellError` if it is ambiguous."""
        require_usable(cell)
        if isinstance(cell, Number):
            return self._from_number(cell)
        if '"' in cell and len(parts := _QUOTED_ITEM.split(cell)) > 1 and not self._is_known(cell):
            return [name for part in parts for name in self._quoted_or_split(part)]
        if cell in self.known:
            self._require_no_list(cell, re.split(r"\s*[,;|]\s*", cell))
        elif _DATE.fullmatch(cell):
            raise date_error(cell)
        names = self._split(cell, 0)
        if "." in cell and not self.known.issuperset(names):
            self._require_no_decimal(cell)
        return names

    def cell(self, names: Sequence[str]) -> str:
        """A cell that `several` reads as these names."""
        plain = ", ".join(names)
        with suppress(CellError):
            if not changes_when_saved(plain) and self.several(plain) == names:
                return plain
        return ", ".join(map(quoted, names))

    def _is_known(self, cell: str) -> bool:
        """A cell that is all in quotes is never taken as it stands: `cell` relies on that."""
        return cell in self.known and not cell.startswith('"')

    def _quoted_or_split(self, part: str) -> list[str]:
        """Beside a quoted item, a comma parts the items even if it is somebody's id too."""
        return [read_text(part)] if is_quoted(part) else self._split(part.strip(" ,;|"), 0)

    def _split(self, text: str, level: int) -> list[str]:
        """Splits at the strongest separator first, and only as far as it has to."""
        text = text.strip()
        if text in self.known:
            return [text] if text else []
        if not text or text.casefold() in self._nothing:
            return []
        if level == len(_SEPARATORS) or text.isalnum():
            return self._single(text)
        names = [
            name for piece in self._pieces(text, level) for name in self._split(piece, level + 1)
        ]
        if len(names) > 1 and not self.known.issuperset(names):
            if _WHOLE.fullmatch(text):
                return self._single(text)
            if level == _SPACES and (self._have_spaces or not self._complete):
                return [text]
        return names

    def _pieces(self, text: str, level: int) -> list[str]:
        """Pieces that are no names, but together make one, stay together."""
        parts = _SEPARATORS[level].split(text)
        pieces, start = [], 0
        while start < len(parts):
            ends = range(start + 1, min(start + 2 * MOST_PIECES, len(parts)) + 1, 2)
            known = (end for end in ends if "".join(parts[start:end]).strip() in self.known)
            end = next(known, start + 1)
            pieces.append("".join(parts[start:end]))
            start = end + 1
        return pieces

    def _single(self, text: str) -> list[str]:
        if _NUMERAL.fullmatch(text) and not _value(text) % 1:
            if same := self._same_number(text):
                return [self._only(text, same)]
            if not _value(text):
                return [] if self._complete or "0" in self._nothing else ["0"]
        whole = _WHOLE.fullmatch(text)
        return [whole[1] if whole else text]

    def _from_number(self, cell: Number) -> list[str]:
        if isinstance(cell, GroupedNumber) and cell.isdecimal():
            groups = f"{int(cell):,}".split(",")
            if len(groups) > 1 and self.known.issuperset(groups):
                raise _list_error(f"{int(cell):,}", groups)
        same = self._same_number(cell)
        if cell in self.known and "." not in cell:
            return [str(cell)]
        if same:
            return [self._only(cell, same)]
        self._require_no_decimal(cell)
        return self._single(str(cell))

    def _require_no_list(self, cell: str, pieces: list[str]) -> None:
        if len(pieces) > 1 and self.known.issuperset(pieces):
            raise CellError(
                f"holds {shown(cell)}, which is both an id and a list of ids. "
                'Put each id in "quotes".'
            )

    def _require_no_decimal(self, cell: str) -> None:
        first, _, second = cell.partition(".")
        if _NUMERAL.fullmatch(cell) and _value(cell) % 1 and first in self.known:
            # As a number, the list 10,20 has lost its last zero.
            padded = (second + "0" * zeros for zeros in range(4))
            second = next((each for each in padded if each in self.known and each != first), second)
            raise _list_error(cell, [first, second])

    def _same_number(self, text: str) -> list[str]:
        return self._by_value.get(_value(text), []) if _NUMERAL.fullmatch(text) else []

    def _only(self, text: str, names: list[str]) -> str:
        if len(names) > 1:
            raise CellError(
                f'holds the number {text}, which may stand for "{names[0]}" or "{names[1]}". '
                "Format the column as text, and type it again."
            )
        return names[0]

    @cached_property
    def _by_value(self) -> dict[Fraction, list[str]]:
        names = defaultdict(list)
        for name in sorted(filter(_NUMERAL.fullmatch, self.known)):
            names[_value(name)].append(name)
        return names

    @cached_property
    def _by_case(self) -> dict[str, str]:
        """A spreadsheet writes `true` back as `TRUE`."""
        return {name.upper(): name for name in self.known if name.upper() in ("TRUE", "FALSE")}

    @cached_property
    def _have_spaces(self) -> bool:
        return any(" " in name for name in self.known)


def names_in(cell: str, names: NameLookup) -> list[str]:
    """What the cell names, and nothing if it has a fault."""
    try:
        return names.several(cell)
    except CellError:
        return []


def count_resolved(cells: Iterable[str], names: NameLookup) -> int:
    """How many of the cells name something, and only what is known."""
    return sum(
        bool(found := names_in(cell, names)) and names.known.issuperset(found) for cell in cells
    )


def _value(numeral: str) -> Fraction:
    return Fraction(numeral.replace(",", "."))


def _list_error(number: str, pieces: list[str]) -> CellError:
    return CellError(
        f"holds the number {number}, which is what a spreadsheet makes of the list "
        f"{','.join(pieces)}. Type it as {'; '.join(pieces)}, or format the column as text."
    )
