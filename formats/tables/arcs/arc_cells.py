"""A precedence sheet that has both ends of an arc in each cell, such as `A -> B` or `1;2`."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from taktline.formats.tables.cells.links import TaskLookup
from taktline.formats.tables.cells.sheet import CellError, Number, Row, Sheet, require_usable, shown
from taktline.formats.tables.cells.synonyms import PRECEDENCE

ROWS_TRIED = 200
MOST_SPLITS = 20

_FORWARD = (
    r"[-=\u2013\u2014]{0,3}>{1,2}|[\u2192\u21d2\u27f6\u2794\u279c\u227a]"
    r"| (?:before|precedes|then|vor|avant) "
)
_BACKWARD = r"<[-=]{1,3}|[\u2190\u21d0\u27f5]| (?:after|follows|depends on|après) "
_ARROW = re.compile(f"({_BACKWARD}|{_FORWARD}|<)", re.IGNORECASE)
_IS_BACKWARD = re.compile(_BACKWARD, re.IGNORECASE)
_GAP = re.compile(r" to |\s*[,;|:/\\\u2013\u2014-]\s*|\s+")
_ID = r"(?<![\w.])[\w.]++"
_PAD = r"[\s'\"]{0,9}"
_PAIRS = [
    re.compile(rf"[\s\[{{]{{0,9}}{opening}{_PAD}(({_ID}){_PAD}(?:{sign}){_PAD}({_ID})){_PAD}{end}")
    for opening, sign, end in (
        (r"[(\[]", r"[,; -]", r"[)\]][\s,;\]}]*"),
        ("", f"{_FORWARD}|-", r"(?:[,;]|(?<=\s)|$)[\s,;]*"),
        ("", ",", r"(?:;|(?<=\s)|$)[\s;]*"),
    )
]
"""Several arcs in a row are written as `(1,2),(1,3)`, as `1->2, 1->3`, or as `1,2 1,3`."""
_WRAPPING = "()[]{},; "
_LATER, _EARLIER = {"to", "successors"}, {"from", "predecessors"}


def as_one_column(sheet: Sheet) -> Sheet:
    """A text file of arcs such as `A -> B` or `(1, 2)` has one column, however it was split."""
    lines = [sheet.separator.join(row.cells.values()) for row in sheet.rows]
    whole = sum(bool(_ARROW.search(line)) or line[0] + line[-1] in ("()", "[]") for line in lines)
    numbered = all(row.cells.get(0) == str(at) for at, row in enumerate(sheet.rows[1:], 1))
    if sheet.separator and 2 * whole > len(lines) and not (numbered and sheet.separator != " "):
        sheet.rows = [
            Row(row.number, {0: line}) for row, line in zip(sheet.rows, lines, strict=True)
        ]
    return sheet


def possible_ids(sheet: Sheet) -> list[str]:
    """What may be ids in the sheet, for choosing the tasks' column of ids."""
    cells = (cell for row in sheet.rows for cell in row.cells.values())
    return [end.strip(_WRAPPING) for cell in cells for end in _ARROW.split(cell)[::2]]


class ArcCells:
    """Splits cells into the tasks that they link."""

    def __init__(self, links: TaskLookup) -> None:
        self._links = links

    def one_to_a_row(self, sheet: Sheet) -> Sheet:
        """The sheet with a row for each arc, if some row holds several, such as `(1,2),(1,3)`."""
        lines = [(sheet.separator or " ").join(row.cells.values()) for row in sheet.rows]
        for pair in _PAIRS:
            found = [[] if pair.sub("", line) else list(pair.finditer(line)) for line in lines]
            start = next((at for at, matches in enumerate(found) if matches), 0)
            ends = [match[end] for matches in found for match in matches for end in (2, 3)]
            are_tasks = 4 * sum(bool(self._links.find(end)) for end in ends) >= 3 * len(ends)
            is_titled = not any(map(self._links.find, re.findall(_ID, " ".join(lines[:start]))))
            if (
                are_tasks
                and is_titled
                and all(found[start:])
                and len(ends) > 2 * len(found[start:])
            ):
                rows = [
                    Row(row.number, {0: match[1]})
                    for row, matches in zip(sheet.rows, found, strict=True)
                    for match in matches
                ]
                return replace(sheet, rows=[*sheet.rows[:start], *rows])
        return sheet

    def column(self, sheet: Sheet) -> int | None:
        """The column of arcs, if there is one and no other holds anything but their numbers."""
        rows = sheet.rows[:ROWS_TRIED]
        columns = sorted({at for row in rows for at in row.cells})
        if len(columns) == 1:
            return columns[0]
        for column in columns[:MOST_SPLITS]:
            cells = [
                row.cells[column] for row in rows if len(row.cells) > 1 and column in row.cells
            ]
            arcs = [cell for cell in cells if self.is_arc(cell)]
            headed = bool(cells) and not self.is_arc(cells[0])
            if arcs and (all(map(_ARROW.search, arcs)) or (headed and len(arcs) == len(cells) - 1)):
                return column
        return None

    def is_arc(self, cell: str) -> bool:
        """Whether the cell links two things, of which one at least is a task."""
        try:
            ends = [name for pair in self.arcs(cell) for end in pair for name in end]
        except CellError:
            return "." in cell if isinstance(cell, Number) else self._has_only_tasks(cell)
        return not self._links.known.isdisjoint(ends)

    def arcs(
        self, cell: str, *, later_first: bool = False
    ) -> Iterator[tuple[list[str], list[str]]]:
        """The earlier tasks and the later of each arc. An arrow counts before `later_first`."""
        require_usable(cell)
        parts = _ARROW.split(cell.strip(_WRAPPING))
        if len(parts) == 1:
            first, second = self._pair(cell)
            yield ([second], [first]) if later_first else ([first], [second])
            return
        ends = [self._links.several(end.strip()) for end in parts[::2]]
        for arrow, (left, right) in zip(parts[1::2], pairwise(ends), strict=True):
            yield (right, left) if _IS_BACKWARD.fullmatch(arrow) else (left, right)

    def _has_only_tasks(self, cell: str) -> bool:
        pieces = list(filter(None, _GAP.split(re.sub(r"[()\[\]{}]", " ", cell))))
        return len(pieces) > 1 and all(map(self._links.find, pieces))

    def _pair(self, cell: str) -> tuple[str, str]:
        if isinstance(cell, Number):
            return self._from_number(cell)
        text, find = cell.strip(_WRAPPING), self._links.find
        splits = [
            (text[: gap.start()].strip("'\" "), text[gap.end() :].strip("'\" "))
            for gap in list(_GAP.finditer(text))[:MOST_SPLITS]
        ]
        pairs = [
            (one, other) for left, right in splits if (one := find(left)) and (other := find(right))
        ]
        if len(pairs) == 1:
            return pairs[0]
        halves = [(left, right) for left, right in splits if find(left) or find(right)]
        if not pairs and len(halves) == 1 and (len(splits) == 1 or not self._has_only_tasks(cell)):
            left, right = halves[0]
            return find(left) or left, find(right) or right
        raise CellError(f"{shown(cell)} is not a pair of tasks. Write an arc as A -> B.")

    def _from_number(self, cell: str) -> tuple[str, str]:
        """A spreadsheet makes a number of 1,2, and the same number of 1,20."""
        first, _, second = cell.partition(".")
        known = self._links.known
        seconds = [name for zeros in range(4) if (name := second + "0" * zeros) in known]
        if second and first in known and len(seconds) == 1:
            return first, seconds[0]
        raise CellError(
            f"the number {cell} is not plainly a pair of tasks. Write an arc as A -> B."
        )


def names_later_first(header: str) -> bool:
    """Whether a header such as `Task; Predecessor` puts the later task first."""
    halves = re.split(r"[,;|:/\\-]", header.strip(_WRAPPING))
    halves = halves if len(halves) == 2 else header.split()
    if len(halves) != 2:
        return False
    first, second = (set(PRECEDENCE.fields(half)) for half in halves)
    if first & _EARLIER:
        return False
    return bool(first and second & _EARLIER) or bool(first & _LATER and second)
