"""Precedence, from columns of the task table, from a matrix, or from a sheet of its own."""

from collections.abc import Iterable, Sequence
from itertools import chain, product

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_VALUES, require_at_most
from taktline.formats.reading.doubts import Answer, Doubt, asking
from taktline.formats.reading.hints import ROW_FIRST
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.arcs.arc_cells import ArcCells, names_later_first, possible_ids
from taktline.formats.tables.arcs.arc_sheets import ENDS, ArcSheet
from taktline.formats.tables.arcs.groups import HeadedTasks
from taktline.formats.tables.cells.links import (
    TaskLookup,
    is_about_precedence,
    is_empty_list,
    says_no_link,
)
from taktline.formats.tables.cells.names import count_resolved
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.sheet import CellError, Row, Sheet, letter, shown
from taktline.formats.tables.columns.contents import MOSTLY, ROWS_TRIED, ColumnContents
from taktline.formats.tables.columns.unknown_columns import ask_about_links
from taktline.formats.tables.layout.matrix import Matrix, matrix_sheet
from taktline.formats.tables.layout.table import Table, answer
from taktline.model.ids import Ids
from taktline.model.wording import listed

_END_MARKS = ("-1,-1", "-1 -1", "-1;-1")
"""How the benchmarks' lists of arcs end."""


class PrecedenceReader:
    """Adds arcs to a parsed line whose tasks are those of the table's rows."""

    def __init__(self, tasks: Table, parsed: ParsedLine, groups: Sequence[HeadedTasks]) -> None:
        self._table, self._parsed, self._groups = tasks, parsed, groups
        self._members = {tasks.cell(row, "id"): members for row, members in groups}
        self._ids = Ids("task", parsed.line.tasks)
        ids = filter(None, [*self._ids.listed, *self._members])
        self._links = TaskLookup(ids, tasks.cells("predecessors", "successors"))
        self._arcs: set[tuple[str, str]] = set()
        self._tried = 0

    def read_columns(self) -> None:
        """Adds the arcs of the task table's own predecessors and successors."""
        rows = list(zip(self._table.rows, self._parsed.line.tasks, strict=True))
        for row, task in rows:
            predecessors = self._expanded(self._named(row, "predecessors"))
            task.predecessors.extend(predecessors)
            self._arcs.update((before, task.id) for before in predecessors)
        for row, task in rows:
            self._add([task.id], self._named(row, "successors"), self._table.sheet.place(row))
        for row, members in self._groups:
            self._add(self._named(row, "predecessors"), members, self._table.sheet.place(row))
            self._add(members, self._named(row, "successors"), self._table.sheet.place(row))
        self._note_ranges(self._table.sheet)
        self._note_reversal()

    def read_sheet(self, arcs: ArcSheet) -> None:
        """Adds the arcs of a matrix, of a cell for each arc, or of a column for each end."""
        cells = ArcCells(self._links)
        if not arcs.is_named():
            arcs.sheet = cells.one_to_a_row(arcs.sheet)
        if matrix := matrix_sheet(arcs.sheet):
            self.read_matrix(matrix)
        elif not arcs.is_named() and (column := cells.column(arcs.sheet)) is not None:
            self._read_cells(cells, arcs.sheet, column)
        else:
            self._read_ends(arcs.table(self._links, self._parsed))
        self._note_ranges(arcs.sheet)

    def read_matrix(self, matrix: Matrix) -> None:
        """Adds a matrix's arcs. Its direction is asked for, unless the line has arcs already."""
        hints, place = self._table.hints, matrix.sheet.place(matrix.heading)
        if hints.headers("matrix") == []:
            self._parsed.note(matrix.sheet.place(), "the matrix is left out.")
        elif direction := matrix.direction(hints):
            for own, other, row in matrix.marks(self._ids.listed):
                earlier, later = (own, other) if direction == ROW_FIRST else (other, own)
                self._add([earlier], [later], matrix.sheet.place(row))
            self._parsed.note(matrix.sheet.place(), f"the matrix is read as {direction}.")
        elif self._arcs and not matrix.sheet.path and not self._reads_part_of(matrix):
            self._parsed.note(place, matrix.question(self._ids.listed, "is not used, since it"))
        else:
            raise refusal(matrix.question(self._ids.listed, "is given, but it"), place)

    def require_none_overlooked(self, sheets: Iterable[Sheet], has_source: bool) -> None:
        """Asks about what looks like precedence and is not used. If there are arcs, notes it."""
        table, contents = self._table, ColumnContents(self._table)
        is_settled = self._arcs or table.hints.headers("predecessors") == []
        for column in table.free():
            # Nothing can refer to numbers that the reader has made up.
            found = contents.references(column, table.taken["id"][0]) if table.has("id") else None
            is_named = column in table.filled and is_about_precedence(table.title(column))
            if found and not is_settled and self._are_mostly_ids(contents.cells(column)):
                ask_about_links(table, column)
            elif is_named or (found and (found.conclusive or not is_settled)):
                others = (answer(**{field: [column]}) for field in ("predecessors", "successors"))
                decision = f"{table.label(column)} looks like precedence, but is not used."
                table.assume(decision, *others, columns=[column])
        for sheet in filter(self._may_hold_arcs, sheets):
            roles = [
                Answer("", {"sheets": {each: [sheet.name]}}) for each in ("precedence", "ignore")
            ]
            question = "this sheet holds ids of tasks, but is not read as their precedence."
            report = self._parsed.note if has_source else self._parsed.fault
            report(sheet.place(), asking([Doubt(question, roles)]))
        self._require_no_unknown_marks()

    def _may_hold_arcs(self, sheet: Sheet) -> bool:
        """Whether most cells are ids. Levels of skill repeat within a row, and arcs do not."""
        rows = sheet.rows[1:ROWS_TRIED]
        is_grid = any(len(cells := [*row.cells.values()]) > max(2, len({*cells})) for row in rows)
        return not is_grid and self._are_mostly_ids(possible_ids(Sheet(rows)))

    def _require_no_unknown_marks(self) -> None:
        """Columns under the ids of tasks, with gaps, are a matrix whatever marks they hold."""
        table = self._table
        columns = [at for at in table.free() if self._links.find(table.header.get(at, ""))]
        if len(columns) < max(2, len(table.rows) / 2) or table.hints.headers("matrix") == []:
            return
        cells = chain.from_iterable(table.by_column(columns).values())
        marks = [cell for cell in cells if not is_empty_list(cell)]
        if marks and len(marks) <= len(columns) * (len(table.rows) - 1):
            (table.assume if self._arcs or all(map(is_numeric, marks)) else table.ask)(
                f"columns {letter(columns[0])} to {letter(columns[-1])} look like a precedence "
                f"matrix, but hold {shown(max(marks))} where an arc is marked with 1 or x.",
                answer("to leave them out", matrix=[]),
                columns=columns,
            )

    def _read_ends(self, table: Table) -> None:
        for row in table.rows:
            faults = len(table.findings.faults)
            earlier, later = (table.read_list(row, end, self._links.several) for end in ENDS)
            if earlier and later and (earlier != later or earlier != ["-1"]):
                self._add(earlier, later, table.sheet.place(row))
            elif len(table.findings.faults) == faults:
                table.skip(row, "which does not link two tasks")

    def _read_cells(self, cells: ArcCells, sheet: Sheet, column: int) -> None:
        started = later_first = False
        for row in sheet.rows:
            cell = row.cells.get(column, "")
            if says_no_link(cell) or cell in _END_MARKS:
                continue
            if not (started := started or cells.is_arc(cell)):
                later_first = names_later_first(cell)
                self._parsed.note(sheet.place(row), f"skipped {shown(cell)}, above the arcs.")
                continue
            try:
                for earlier, later in cells.arcs(cell, later_first=later_first):
                    self._add(earlier, later, sheet.place(row))
            except CellError as error:
                self._parsed.fault(sheet.place(row), str(error))
        if not started and len(sheet.rows) > 1:
            message = "no cell links two tasks of the line. Write an arc as A -> B, with their ids."
            raise refusal(message, sheet.place())
        first = "later" if later_first else "earlier"
        self._parsed.note(
            sheet.place(), f"took an arc from each cell, with the {first} task first."
        )

    def _named(self, row: Row, field: str) -> list[str]:
        return self._table.read_list(row, field, self._links.several)

    def _expanded(self, names: list[str]) -> list[str]:
        return [task for name in names for task in self._members.get(name, [name])]

    def _add(self, earlier: list[str], later: list[str], place: str) -> None:
        earlier, later = self._expanded(earlier), self._expanded(later)
        self._tried += len(earlier) * len(later)
        require_at_most(MOST_VALUES, self._tried, "arcs", place)
        for before, after in product(earlier, later):
            if (index := self._ids.row.get(after)) is None:
                lead = f'task "{before}" precedes'
                self._parsed.faults.append(self._ids.unknown(place, lead, after, besides=before))
            elif (before, after) not in self._arcs:
                self._arcs.add((before, after))
                predecessors = self._parsed.line.tasks[index].predecessors
                self._parsed.places[f"tasks[{index}].predecessors[{len(predecessors)}]"] = place
                predecessors.append(before)

    def _note_ranges(self, sheet: Sheet) -> None:
        for text, tasks in list(self._links.ranges.items())[:1]:
            message = f"a range such as {shown(text)} stands for {listed('task', tasks)}."
            advice = "For two tasks, put a comma between them."
            self._parsed.note(sheet.place(), f"{message} {advice}")
        self._links.ranges.clear()

    def _note_reversal(self) -> None:
        """Planners use a header such as After or Precedence for either direction."""
        table, row = self._table, self._ids.row
        if table.hints.headers("predecessors") or not table.has("predecessors") or not self._arcs:
            return
        column = table.taken["predecessors"][0]
        if all(row.get(before, 0) > row.get(after, len(row)) for before, after in self._arcs):
            table.assume(
                f"every task in {table.label(column)} stands below the task that is to follow it.",
                answer("if the column lists what comes next", successors=[column]),
                columns=[column],
            )

    def _reads_part_of(self, matrix: Matrix) -> bool:
        links = self._table.columns("predecessors", "successors")
        return matrix.sheet is self._table.sheet and not matrix.columns.keys().isdisjoint(links)

    def _are_mostly_ids(self, cells: list[str]) -> bool:
        cells = [cell for cell in cells if not is_empty_list(cell)]
        return bool(cells) and count_resolved(cells, self._links) >= MOSTLY * len(cells)
