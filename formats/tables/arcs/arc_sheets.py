"""Finds the arcs that are kept apart from the tasks: on a sheet, in a second file, or beside."""

from dataclasses import dataclass
from itertools import permutations
from operator import lt

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.arcs.arc_cells import as_one_column, possible_ids
from taktline.formats.tables.cells.links import TaskLookup
from taktline.formats.tables.cells.names import count_resolved
from taktline.formats.tables.cells.sheet import Row, Sheet
from taktline.formats.tables.cells.synonyms import BALANCE, LABELS, PRECEDENCE, RULES, SHEETS, TASKS
from taktline.formats.tables.layout.header import header_fields
from taktline.formats.tables.layout.matrix import matrix_sheet
from taktline.formats.tables.layout.table import Table, answer
from taktline.formats.tables.layout.table_file import TableFile, second_sheet

ENDS = ("from", "to")
_PAIRS = (ENDS, ("predecessors", "successors"), ("predecessors", "id"), ("id", "successors"))
"""The columns that may hold the earlier task of an arc, and the later."""


@dataclass
class ArcSheet:
    """A sheet of arcs in any layout."""

    sheet: Sheet
    hints: Hints

    def references(self) -> list[str]:
        """The cells that may name tasks."""
        if matrix := matrix_sheet(self.sheet):
            return [name for name, _ in matrix.rows if name]
        if self.is_named():
            return list(self.table(TaskLookup(()), Findings()).cells(*ENDS))
        return possible_ids(self.sheet)

    def is_named(self) -> bool:
        """Whether the user or the header says which columns hold the two ends."""
        return any(map(self.hints.headers, ENDS)) or _holds_pair(self.sheet)

    def table(self, links: TaskLookup, findings: Findings) -> Table:
        """The sheet as a table, with its columns taken as `from` and `to`."""
        first = self.sheet.rows[0].cells.values() if self.sheet.rows else ()
        # Tasks named A and N, or "de" and "a", would pass for a header.
        are_tasks = len(first) > 1 and count_resolved(first, links) == len(first)
        located = (0, False) if are_tasks else None
        table = Table(self.sheet, PRECEDENCE, self.hints, findings, nameable=ENDS, located=located)
        if not table.taken:
            _take_ends(table, links)
        table.require(*ENDS)
        if self.sheet.path and table.rows and not all(any(table.cells(end)) for end in ENDS):
            raise refusal("no row links two tasks. Put a comma between the columns.", table.place)
        table.report_columns()
        return table


def find_arc_sheets(file: TableFile) -> list[ArcSheet]:
    """The sheets of arcs in the line's own workbook, and in the file that `--precedence` names."""
    hints, found = file.hints, []
    named_elsewhere = hints.precedence is not None and hints.sheet_names("precedence") is not None
    if not named_elsewhere and (sheet := file.optional("precedence", _holds_arcs)):
        found.append(ArcSheet(sheet, hints))
    if hints.precedence is not None:
        sheet = second_sheet("precedence", _holds_arcs, hints, file.findings)
        found.append(ArcSheet(as_one_column(sheet), hints))
    return found


def arcs_beside(tasks: Table, nameable: bool) -> ArcSheet | None:
    """Two columns of the task table under From and To, whose rows are not the tasks' own."""
    ends = []
    for end in ENDS:
        requested = tasks.hints.headers(end) if nameable else None
        columns = [at for name in requested or () for at in tasks.columns_named(name)] or [
            at
            for at in tasks.free()
            if PRECEDENCE.fields(header := tasks.header.get(at, "")) == [end] and len(header) > 1
        ]
        ends += columns[:1]
    if len(ends) < 2 or not tasks.heading:
        return None
    rows = [
        Row(row.number, cells)
        for row in tasks.rows
        if (cells := {place: row.cells[at] for place, at in enumerate(ends) if at in row.cells})
    ]
    others = {cell for row in tasks.rows for at, cell in row.cells.items() if at not in ends}
    cells_of_arcs = [cell for row in rows for cell in row.cells.values()]
    if not rows or 4 * count_resolved(cells_of_arcs, TaskLookup(others)) < 3 * len(cells_of_arcs):
        return None
    tasks.taken |= {end: [column] for end, column in zip(ENDS, ends, strict=True)}
    heading = Row(tasks.heading.number, dict(enumerate(ENDS)))
    return ArcSheet(Sheet([heading, *rows], tasks.sheet.name), Hints())


def _holds_arcs(sheet: Sheet) -> bool:
    for role, vocabulary in (("rules", RULES), ("labels", LABELS)):
        is_named = role in SHEETS.fields(sheet.name)
        if is_named and header_fields(sheet, vocabulary) == set(vocabulary.all_fields):
            return False  # It is read later, and its tasks may be named as headers of arcs are.
    timed = "duration" in header_fields(sheet, TASKS)
    if not (matrix := matrix_sheet(sheet)):
        return _holds_pair(sheet) and not timed
    if "station" in (named := header_fields(sheet, BALANCE)) and named & {"task", "worker"}:
        return False  # In a balance, small figures beside numbered stations may look like marks.
    # A square of marks with other names beside it than above it may be people by tasks.
    is_bare = all(row.cells.keys() <= matrix.columns.keys() for _, row in matrix.rows)
    corner = matrix.heading.cells.get(matrix.labels or 0, "") if matrix.heading else ""
    return (matrix.labels is not None or is_bare) and "worker" not in BALANCE.fields(corner)


def _holds_pair(sheet: Sheet) -> bool:
    wide = any(len(row.cells) > 1 for row in sheet.rows)
    return wide and any(map(header_fields(sheet, PRECEDENCE).issuperset, _PAIRS))


def _take_ends(table: Table, links: TaskLookup) -> None:
    for pair in _PAIRS:
        first, second = (set(table.ranks(field)) for field in pair)
        if first and second and first != second:
            for field, end in zip(pair, ENDS, strict=True):
                (table.take if field in (*ENDS, "id") else table.take_list)(field)
                table.taken[end] = table.taken.pop(field, [])
            return
    columns = table.free()
    headed = table.heading and not count_resolved(table.header.values(), links)
    if headed and _take_ends_by_order(table, links):
        return
    if len(columns) != 2 or headed:
        raise refusal(
            "which column comes before which? Give each row two tasks under From and To, "
            "or name the columns with --column from=HEADER --column to=HEADER.",
            table.place,
        )
    table.taken = {end: [column] for end, column in zip(ENDS, columns, strict=True)}
    if table.heading:
        table.rows.insert(0, table.heading)
        table.heading, table.header = None, {}


def _take_ends_by_order(table: Table, links: TaskLookup) -> bool:
    """Planners list their tasks in an order in which they can be done, so all arcs run one way."""
    rows = {at: [links.row_of(row.cells.get(at, "")) for row in table.rows] for at in table.free()}
    full = {at: [n for n in each if n is not None] for at, each in rows.items() if None not in each}
    if len(full) != 2 or len(table.rows) < 2:
        return False
    for earlier, later in permutations(full):
        if all(map(lt, full[earlier], full[later])):
            table.taken = {"from": [earlier], "to": [later]}
            first, second = table.label(earlier), table.label(later)
            decision = f"by the order of the tasks, {first} comes before {second}."
            table.assume(decision, answer("if not", **{"from": [later], "to": [earlier]}))
            return True
    return False
