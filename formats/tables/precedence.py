"""Precedence, from columns of the task table or from a sheet of its own."""

from collections.abc import Iterable
from itertools import product

from taktline.formats.draft import Draft
from taktline.formats.limits import MOST_VALUES, require_at_most
from taktline.formats.tables.book import Book
from taktline.formats.tables.header import header_fields
from taktline.formats.tables.names import Names, is_blank
from taktline.formats.tables.sheet import Sheet, letter
from taktline.formats.tables.table import Table
from taktline.formats.tables.task_columns import named, resolved
from taktline.formats.tables.vocabulary import PRECEDENCE, TASKS
from taktline.formats.text import refusal
from taktline.model.id_faults import Ids

MOSTLY = 0.75
"""The share of cells that must name tasks, for a column or a sheet to look like precedence."""
CELLS_TRIED = 200

_ENDS = ("from", "to")
_PAIRS = (_ENDS, ("predecessors", "successors"), ("predecessors", "id"), ("id", "successors"))
"""The columns that may hold the earlier task of an arc, and the later."""


def arc_table(book: Book) -> Table | None:
    """The precedence sheet, with its columns taken as `from` and `to`."""
    if not (sheet := book.optional("precedence", _holds_arcs)):
        return None
    table = Table(sheet, PRECEDENCE, book.hints, book.findings, steered=_ENDS)
    if not table.taken:
        _take_ends(table)
    table.require(*_ENDS)
    table.settle()
    return table


class Precedence:
    """Adds arcs to a draft whose tasks are those of the table's rows."""

    def __init__(self, tasks: Table, draft: Draft) -> None:
        self._table, self._draft = tasks, draft
        self._ids = Ids("task", draft.line.tasks)
        self._names = Names(self._ids.row)
        self._arcs: set[tuple[str, str]] = set()
        self._tried = 0

    def read_columns(self) -> None:
        rows = list(zip(self._table.rows, self._draft.line.tasks, strict=True))
        for row, task in rows:
            predecessors = self._table.read_list(row, "predecessors", self._names.several)
            task.predecessors.extend(predecessors)
            self._arcs.update((before, task.id) for before in predecessors)
        for row, task in rows:
            if successors := self._table.read_list(row, "successors", self._names.several):
                self._add([task.id], successors, self._table.sheet.place(row))

    def read_sheet(self, table: Table) -> None:
        for row in table.rows:
            faults = len(self._draft.faults)
            earlier, later = (table.read_list(row, end, self._names.several) for end in _ENDS)
            if earlier and later:
                self._add(earlier, later, table.sheet.place(row))
            elif len(self._draft.faults) == faults:
                table.skip(row, "which does not link two tasks")

    def require_none_overlooked(self, sheets: Iterable[Sheet]) -> None:
        """For a line in which no precedence was found."""
        table = self._table
        if "predecessors" not in table.taken:
            for column in filter(self._looks_like_links, table.free()):
                name = letter(column)
                self._draft.fault(
                    table.place,
                    f"no column is known for the predecessors, but {table.label(column)} holds "
                    f"ids of tasks. Give --column predecessors={name}, --column successors={name} "
                    f"or --column ignore={name}.",
                )
        for sheet in sheets:
            cells = [cell for row in sheet.rows[1:CELLS_TRIED] for cell in row.cells.values()]
            if self._are_mostly_ids(cells):
                self._draft.fault(
                    sheet.place(),
                    "no precedence was found, but this sheet holds ids of tasks. Give "
                    f'--sheet "precedence={sheet.name}" or --sheet "ignore={sheet.name}".',
                )
        self._draft.note("", "no precedence was found, so the tasks may be done in any order.")

    def _add(self, earlier: list[str], later: list[str], place: str) -> None:
        self._tried += len(earlier) * len(later)
        require_at_most(MOST_VALUES, self._tried, "arcs", place)
        for before, after in product(earlier, later):
            if (index := self._ids.row.get(after)) is None:
                lead = f'task "{before}" precedes'
                self._draft.faults.append(self._ids.unknown(place, lead, after, besides=before))
            elif (before, after) not in self._arcs:
                self._arcs.add((before, after))
                predecessors = self._draft.line.tasks[index].predecessors
                self._draft.places[f"tasks[{index}].predecessors[{len(predecessors)}]"] = place
                predecessors.append(before)

    def _looks_like_links(self, column: int) -> bool:
        """A count or a station number may look like an id too, but soon names its own task."""
        rows = zip(self._table.rows[:CELLS_TRIED], self._ids.listed, strict=False)
        cells = [(row.cells[column], own) for row, own in rows if column in row.cells]
        if any(own in named(cell, self._names) for cell, own in cells):
            return False
        return self._are_mostly_ids([cell for cell, _ in cells])

    def _are_mostly_ids(self, cells: list[str]) -> bool:
        cells = [cell for cell in cells if not is_blank(cell) and cell != "0"]
        return bool(cells) and resolved(cells, self._names) >= MOSTLY * len(cells)


def _holds_arcs(sheet: Sheet) -> bool:
    fields = header_fields(sheet, PRECEDENCE)
    return any(map(fields.issuperset, _PAIRS)) and "duration" not in header_fields(sheet, TASKS)


def _take_ends(table: Table) -> None:
    for pair in _PAIRS:
        first, second = (set(table.ranks(field)) for field in pair)
        if first and second and first != second:
            for field, end in zip(pair, _ENDS, strict=True):
                _take_end(table, field)
                table.taken[end] = table.taken.pop(field, [])
            return
    columns = table.free()
    if len(columns) != 2 or _is_header(table):
        raise refusal(
            "which column comes before which? Give each row two tasks under From and To, "
            "or name the columns with --column from=HEADER --column to=HEADER.",
            table.place,
        )
    table.taken = {end: [column] for end, column in zip(_ENDS, columns, strict=True)}
    if table.heading:
        table.rows.insert(0, table.heading)
        table.heading, table.header = None, {}


def _take_end(table: Table, field: str) -> None:
    if field in ("predecessors", "successors"):
        table.take_list(field)
    else:
        table.take(field)


def _is_header(table: Table) -> bool:
    """Ids that are text look like a header, but unlike one they come again, or have digits."""
    below = {cell for row in table.rows for cell in row.cells.values()}
    cells = table.header.values()
    return bool(cells) and below.isdisjoint(cells) and not all(each[-1].isdigit() for each in cells)
