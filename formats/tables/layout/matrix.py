"""A precedence matrix: a row and a column for each task, and a mark for each arc."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from taktline.formats.files.findings import refusal
from taktline.formats.reading.doubts import Asking, Doubt, asking
from taktline.formats.reading.hints import COLUMN_FIRST, ROW_FIRST, Hints
from taktline.formats.tables.cells.links import TaskLookup, says_no_link
from taktline.formats.tables.cells.order_words import mark
from taktline.formats.tables.cells.sheet import Row, Sheet, letter, shown
from taktline.formats.tables.cells.synonyms import PRECEDENCE, TASKS, is_total
from taktline.formats.tables.layout.header import LONGEST_LETTERS
from taktline.formats.tables.layout.table import answer

ROWS_TRIED = 30
"""A matrix is told by the marks in so many rows."""
HEADERS_TRIED = 10
LABELS_TRIED = 4
"""The columns, from the left, that may name the task of each row."""
MOSTLY = 0.8

_SIGNS = {**dict.fromkeys(["+1", *"*+\xd7\u25a0"], 1), "-1": -1}
"""A matrix has these marks beside yes and no. A -1 is the same arc, seen from its other end."""
_EARLIER, _LATER = {"from", "predecessors"}, {"to", "successors"}


@dataclass
class Matrix:
    """`rows` and `columns` have each task's id, or "" where only its position tells it."""

    sheet: Sheet
    heading: Row | None
    rows: list[tuple[str, Row]]
    columns: dict[int, str]
    labels: int | None = None
    """The column that names the task of each row."""

    def direction(self, hints: Hints) -> str | None:
        """What the user says, or else a corner such as `From/To`. The marks cannot show it."""
        if given := hints.headers("matrix"):
            return given[0]
        corner = self.heading.cells.get(self.labels or 0, "") if self.heading else ""
        sides = [set(PRECEDENCE.fields(side)) for side in re.split(r"[\\/]", corner)]
        if len(sides) == 2 and sides[0] & _EARLIER and sides[1] & _LATER:
            return ROW_FIRST
        # "To/From" is written for either direction, but a backslash draws the corner's diagonal.
        if len(sides) == 2 and "\\" in corner and sides[0] & _LATER and sides[1] & _EARLIER:
            return COLUMN_FIRST
        return None

    def question(self, ids: Sequence[str], state: str) -> Asking:
        """The message that asks for the direction, with the first mark as the example."""
        row, column, _ = next(self.marks(ids), ("a", "b", None))
        span = f"{letter(min(self.columns))} to {letter(max(self.columns))}"
        answers = [
            answer(f'if "{row}" comes before "{column}"', matrix=ROW_FIRST),
            answer(f'if "{column}" comes before "{row}"', matrix=COLUMN_FIRST),
            answer("to leave it out", matrix=[]),
        ]
        question = f"a precedence matrix in columns {span} {state} can be read either way."
        return asking([Doubt(question, answers, list(self.columns))])

    def marks(self, ids: Sequence[str]) -> Iterator[tuple[str, str, Row]]:
        """The row's task and the column's for each mark. `ids` are those of the line, in order."""
        if not all(self.columns.values()) and len(ids) != len(self.columns):
            raise refusal(
                f"the matrix has {len(self.columns)} columns, but the line has {len(ids)} tasks. "
                "Put each task's id above its column.",
                self.sheet.place(self.heading),
            )
        links = TaskLookup(ids)
        names = {
            at: (links.find(name) or name) if name else ids[place]
            for place, (at, name) in enumerate(self.columns.items())
        }
        for place, (label, row) in enumerate(self.rows):
            own = (links.find(label) or label) if label else ids[place]
            for at, cell in row.cells.items():
                if names.get(at, own) == own:
                    continue
                if (sign := _mark(cell)) is None:
                    message = f"the matrix holds {shown(cell)}. Mark an arc with 1 or x."
                    raise refusal(message, self.sheet.place(row))
                if sign:
                    yield (own, names[at], row) if sign > 0 else (names[at], own, row)


def find_matrix(
    sheet: Sheet, heading: Row | None, rows: list[Row], columns: Sequence[int]
) -> Matrix | None:
    """The matrix that these columns hold, if they do."""
    header = heading.cells if heading else {}
    tried = [row for row in rows[:ROWS_TRIED] if not is_total(row.cells[min(row.cells)])]
    marked = [at for at in columns if _holds_marks(tried, at) and not _is_field(header.get(at, ""))]
    if len(marked) < 2:
        return None
    for labels in columns[:LABELS_TRIED]:
        ids = TaskLookup(row.cells[labels] for row in rows if labels in row.cells)
        named = {at: ids.find(header.get(at, "")) for at in marked if at != labels}
        found = {at: name for at, name in named.items() if name}
        if len(found) > 1 and 2 * len(found) >= len(ids.known):
            # A column between the others belongs to the matrix, whatever it holds.
            between = (at for at in columns if min(found) <= at <= max(found) and at in header)
            names = {at: ids.find(header[at]) or header[at] for at in between}
            own = [(row.cells[labels], row) for row in rows if _is_task_row(row, labels, names)]
            if _has_arc(own, names):
                return Matrix(sheet, heading, own, names, labels)
    return _square(sheet, heading, rows, marked)


def matrix_sheet(sheet: Sheet) -> Matrix | None:
    """The matrix of a sheet that holds nothing else."""
    columns = sorted({at for row in sheet.rows[:ROWS_TRIED] for at in row.cells})
    for start, heading in enumerate([None, *sheet.rows[:HEADERS_TRIED]]):
        if matrix := find_matrix(sheet, heading, sheet.rows[start:], columns):
            return matrix
    return None


def _square(sheet: Sheet, heading: Row | None, rows: list[Row], marked: list[int]) -> Matrix | None:
    """Without ids above them, only as many full columns as there are rows make a matrix."""
    rows = [row for row in rows if not is_total(row.cells[min(row.cells)])]
    columns = marked[-len(rows) :]
    if len(rows) < 3 or columns != list(range(columns[0], columns[0] + len(rows))):
        return None
    headers = {heading.cells[at] for at in columns if at in heading.cells} if heading else set()
    if sum(len(each) > LONGEST_LETTERS and not each[-1].isdigit() for each in headers) > 1:
        return None  # These are names, such as those of the people who can do each task.
    cells = {
        (place, at - columns[0]): _mark(cell)
        for place, row in enumerate(rows)
        for at, cell in row.cells.items()
        if columns[0] <= at <= columns[-1]
    }
    if None in cells.values():
        return None
    marks = {position for position, sign in cells.items() if sign == 1}
    diagonal = {(row, column) for row, column in marks if row == column}
    arcs = marks - diagonal
    if not arcs or len(diagonal) not in (0, len(rows)) or any(arc[::-1] in arcs for arc in arcs):
        return None
    return Matrix(sheet, heading, [("", row) for row in rows], dict.fromkeys(columns, ""))


def _is_field(header: str) -> bool:
    return len(header) > LONGEST_LETTERS and bool({*TASKS.fields(header)} - {"id", "description"})


def _is_task_row(row: Row, labels: int, names: dict[int, str]) -> bool:
    """A task that no other follows may have no column. A row of sums has none either."""
    if labels not in row.cells:
        return False
    return row.cells[labels] in names.values() or not is_total(row.cells[labels])


def _has_arc(rows: list[tuple[str, Row]], names: dict[int, str]) -> bool:
    return any(
        names.get(at, own) != own and _mark(cell)
        for own, row in rows
        for at, cell in row.cells.items()
    )


def _holds_marks(rows: list[Row], column: int) -> bool:
    cells = [row.cells.get(column, "") for row in rows]
    odd = sum(_mark(cell) is None for cell in cells)
    return bool(cells) and (odd <= (1 - MOSTLY) * len(cells) or (odd == 1 and len(cells) > 2))


def _mark(cell: str) -> int | None:
    if (said := _SIGNS.get(cell, mark(cell))) is None:
        return 0 if says_no_link(cell) else None
    return int(said)
