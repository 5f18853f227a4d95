"""The options of an order as a list in one cell."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.quoting import (
    QUOTED,
    changes_when_saved,
    is_quoted,
    quoted,
    unquoted,
)
from taktline.formats.tables.cells.sheet import (
    CellError,
    GroupedNumber,
    Number,
    require_usable,
    shown,
)

MOST_PARTS = 12
"""An option may hold separators and so have parts, as `tow bar` does among spaces."""
WEAK_SEPARATORS = {"+": '"+"', "/": '"/"', " ": "spaces"}
"""These also turn up inside names, so they part a list only if the column shows that they do."""

_SEMICOLON = re.compile("[;|\n\uff0c\uff1b\u3001]")
"""These signs part a list more surely than the comma, which a name such as `1,6 TDI` may hold."""
_QUOTED_ITEM = re.compile(rf"(?:^|(?<=[\s,;|]))({QUOTED.pattern})(?=[\s,;|]|$)")
_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}", re.DOTALL)


def list_cell(options: list[str], asked: Collection[str]) -> str:
    """A cell that is read as these options, whatever else its column holds."""
    joins = any("," in name for name in asked)
    return ", ".join(n if _is_plain(n, asked) and not joins else quoted(n) for n in options)


def _is_plain(name: str, asked: Collection[str]) -> bool:
    is_word = re.fullmatch(r"\w[\w.-]*( [\w.-]+)*" if name in asked else r"\w[\w.-]*", name)
    return bool(is_word) and not (is_blank(name) or changes_when_saved(name))


class OptionLists:
    """Splits the cells of the columns of lists. `asked` are the names in the line's conditions."""

    def __init__(self, cells: Iterable[str], asked: Collection[str]) -> None:
        self._asked = asked
        self._inside_names = set("".join(asked))
        self._cells = set(cells)
        self._codes = defaultdict(list)
        for code in filter(str.isdecimal, asked):
            self._codes[code.lstrip("0")].append(code)
        self.restored: dict[str, str] = {}
        self.weak_separator = ""
        lists = (cell for cell in self._cells if not self._is_one(cell))
        if not any("," in cell or _SEMICOLON.search(cell) for cell in lists):
            self.weak_separator = next(filter(self._parts_lists, WEAK_SEPARATORS), "")

    def split(self, cell: str) -> list[str]:
        """The options in a cell. Raises `CellError` if a spreadsheet has made a number of it."""
        require_usable(cell)
        is_grouped = isinstance(cell, GroupedNumber) and len(cell) > 3
        if (is_grouped or (isinstance(cell, Number) and "." in cell)) and cell not in self._asked:
            raise CellError(
                f"holds the number {shown(cell)}, which may be what a spreadsheet made of a list. "
                "Format the column as text, and type it again."
            )
        if cell in self._asked and '"' not in cell and "," not in cell:
            return [str(cell)]
        if listed := _BRACKETED.fullmatch(cell):
            return [name.strip("'") for name in self.split(listed[1] or listed[2] or "")]
        parts = _QUOTED_ITEM.split(cell) if '"' in cell else [cell]
        return [
            name
            for part in parts
            for name in ([unquoted(part)] if is_quoted(part) else self._unquoted_names(part))
        ]

    def split_with_zeros(self, cell: str) -> list[str]:
        """The options in a cell, where 7 is the code 007 that a spreadsheet has shortened."""
        for name in (names := self.split(cell)):
            if name not in self._asked and len(codes := self._codes.get(name, [])) == 1:
                self.restored[name] = codes[0]
        return [self.restored.get(name, name) for name in names]

    def _is_one(self, cell: str) -> bool:
        return cell in self._asked or is_quoted(cell)

    def _unquoted_names(self, text: str) -> list[str]:
        text = text.strip(" ,;|")  # Beside a quoted item, these are never names.
        if self.weak_separator:
            pieces = self._pieces(text, self.weak_separator)
        else:
            lists = _SEMICOLON.split(text)
            pieces = [piece for each in lists for piece in self._pieces(each, ",")]
        return [piece for piece in pieces if piece in self._asked or not is_blank(piece)]

    def _pieces(self, text: str, separator: str) -> list[str]:
        """Parts that together are an asked name stay together."""
        parts, pieces = text.split(separator), []
        if separator not in self._inside_names:
            return [part.strip() for part in parts]
        while parts:
            runs = (separator.join(parts[:n]).strip() for n in range(2, MOST_PARTS + 1))
            counts = [n for n, run in enumerate(runs, 2) if n <= len(parts) and run in self._asked]
            count = max(counts, default=1)
            pieces.append(separator.join(parts[:count]).strip())
            del parts[:count]
        return pieces

    def _parts_lists(self, separator: str) -> bool:
        """Whether some cell falls into codes, or has two pieces that are options by themselves."""
        for cell in self._cells:
            if separator in cell and not self._is_one(cell):
                pieces = {piece for piece in self._pieces(cell, separator) if piece}
                known = [each for each in pieces if each in self._asked or each in self._cells]
                if len(known) > 1 or (known and len(pieces) > 1 and all(map(_is_code, pieces))):
                    return True
        return False


def _is_code(name: str) -> bool:
    return name.isalnum() and (name.isupper() or name.isdecimal())
