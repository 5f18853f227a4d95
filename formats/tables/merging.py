"""Puts a result's tables into the workbook that they replace, around what a planner has added.

The columns stay where they are. The rows take the result's order, each with all of its cells, so
a planner's columns, comments and colours follow their task, and formulas follow the rows.
"""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from typing import Any

from openpyxl import load_workbook
from openpyxl.formula import Tokenizer
from openpyxl.worksheet.cell_range import CellRange

from taktline.formats.files.saving import MergedWorkbook
from taktline.formats.tables.cells.synonyms import BALANCE
from taktline.formats.tables.writing import Grid, fill_sheet, set_cell

HEADER_ROWS_TRIED = 30

_KEYS = {
    "Tasks": ("task", "station"),
    "Workers": ("station", "worker"),
    "Sequence": ("order", "position"),
    "Summary": ("figure", "value"),
}
"""The two headers that each table is known by. The first names a row; a worker needs both."""
_ASSIGNMENT = ("station", "worker", "task", "start", "end")
_SOMETIMES_WRITTEN = {
    "Tasks": "place|copies|(walk|setup)_after|from_station",
    "Workers": "place|copies|walk|setup|idle|utilisation|strain|load: .*|full_load",
    "Sequence": "spacing_faults|overload|label: .*",
    "Summary": "status|(lower|cycle_time)_bound|walk|setup|moves|explanation|workpieces"
    "|(listed_)?(spacing_faults|overload)(_bound)?|sequence_proven",
}
"""Columns and figures of an earlier result, which are stale where the new one lacks them."""
_AREA = re.compile(r"(\$?[A-Z]{1,3}\$?)([0-9]+)(?::(\$?[A-Z]{1,3}\$?)([0-9]+))?")


def merge_grids(grids: Mapping[str, Grid], old: bytes) -> MergedWorkbook | None:
    """The old workbook with the new tables, or None if it does not hold an earlier such result."""
    # openpyxl has no list of what it raises, and it warns of what it drops. The old file is kept.
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(old), rich_text=True)
        main = "Tasks" if "Tasks" in grids else "Sequence"
        tables = {name: _earlier_table(book, name, by_any_name=name == main) for name in grids}
        if tables[main] or _earlier_table(book, "Tasks", by_any_name=False):
            drops_rows = False
            for name, table in tables.items():
                if table:
                    drops_rows |= table.update(grids[name])
                else:
                    fill_sheet(book.create_sheet(name), grids[name])
            book.save(stream := io.BytesIO())
            return MergedWorkbook(stream.getvalue(), drops_rows)
    return None


def _earlier_table(book: Any, name: str, *, by_any_name: bool) -> "_EarlierTable | None":
    """A sheet's name may have got a number, where a planner's own sheet had that name already."""
    tables = [_EarlierTable(sheet, name) for sheet in book.worksheets]
    tables = [table for table in tables if table.heading]
    named = [table for table in tables if re.fullmatch(f"{name}[0-9]*", table.sheet.title)]
    return next(iter(named or (tables if by_any_name and len(tables) == 1 else [])), None)


class _EarlierTable:
    """A sheet with one of a result's tables, as a planner has left it."""

    def __init__(self, sheet: Any, name: str) -> None:
        self.sheet, self._name, self._keys = sheet, name, _KEYS[name]
        self.heading = 0
        """The number of the header's row, or 0 if the sheet has no such table."""
        tried = min(sheet.max_row, HEADER_ROWS_TRIED)
        for number, row in enumerate(sheet.iter_rows(max_row=tried, values_only=True), 1):
            self._columns = {_text(header): at for at, header in [*enumerate(row, 1)][::-1]}
            self._has_own_headers = self._columns.keys() >= set(self._keys)
            for field in _ASSIGNMENT if name == "Tasks" else ():
                ranks = {at: BALANCE.rank(field, _text(each)) for at, each in enumerate(row, 1)}
                if named := [(rank, at) for at, rank in ranks.items() if rank is not None]:
                    self._columns.setdefault(field, min(named)[1])
            if self._columns.keys() >= set(self._keys):
                self.heading = number
                break

    def update(self, grid: Grid) -> bool:
        """Writes the grid over the table. Returns whether cells of the planner's were dropped."""
        sheet, columns = self.sheet, self._columns
        # Under a planner's own headers, a "duration" may be the raw one, and so stays.
        written = [name for name in grid.header if self._has_own_headers or name in _ASSIGNMENT]
        for name in written:
            if name not in columns:
                columns[name] = sheet.max_column + 1
                heading = sheet.cell(self.heading, columns[name], name)
                heading.font = copy(sheet.cell(self.heading, columns[self._keys[0]]).font)
        stale = [name for name in columns if self._is_written(name) and self._name != "Summary"]
        own = {name: columns[name] for name in (*written, *stale * self._has_own_headers)}
        records = [dict(zip(grid.header, row, strict=True)) for row in grid.rows]
        self._unmerge()
        drops_rows = self._reorder(records, set(own.values()))
        texts = {grid.header[at] for at in grid.text_columns}
        for number, record in enumerate(records, self.heading + 1):
            for name, at in own.items():
                set_cell(sheet.cell(number, at), record.get(name), name in texts)
        return drops_rows

    def _unmerge(self) -> None:
        """Rows that shared a cell each get its value, since they may be parted."""
        for area in list(self.sheet.merged_cells.ranges):
            if area.min_row > self.heading:
                self.sheet.unmerge_cells(area.coord)
                first = self.sheet.cell(area.min_row, area.min_col)
                for number in range(area.min_row + 1, area.max_row + 1):
                    cell = self.sheet.cell(number, area.min_col, first.value)
                    cell.data_type = first.data_type

    def _reorder(self, records: Sequence[Mapping[str, object]], own: set[int]) -> bool:
        """Moves each row to its record, and any remarks and totals below them all."""
        sheet, first = self.sheet, self.heading + 1
        old = dict(enumerate(sheet.iter_rows(min_row=first), first))
        cells = [
            {key: row[self._columns[key] - 1].value for key in self._keys} for row in old.values()
        ]
        wanted = {name: number for number, name in enumerate(self._row_names(records), first)}
        moves, table, drops_rows = {}, [], False
        below = first + len(records)
        for (number, row), keys, name in zip(
            old.items(), cells, self._row_names(cells), strict=True
        ):
            if name in wanted:
                moves[number] = wanted[name]
                table.append(number)
            elif self._is_record(keys):
                table.append(number)
                drops_rows |= any(
                    cell.comment or (cell.value is not None and cell.column not in own)
                    for cell in row
                )
            else:
                moves[number], below = below, below + 1
        extent = range(first, max(table, default=first) + 1), range(first, first + len(records))
        _RowMoves(sheet, moves, *extent).apply(old)
        return drops_rows

    def _row_names(self, records: Iterable[Mapping[str, object]]) -> list[tuple[object, ...]]:
        """An order that is launched several times is told apart by counting."""
        keys, seen, names = self._keys[: 1 + (self._name == "Workers")], Counter[object](), []
        for record in records:
            name = tuple(_text(record[key]) for key in keys)
            names.append((*name, seen[name]))
            seen[name] += 1
        return names

    def _is_record(self, keys: Mapping[str, object]) -> bool:
        """Whether the row was part of the earlier result, and is no remark or total."""
        if self._name == "Summary":
            return self._is_written(_text(keys["figure"]))
        return all(map(_text, keys.values()))

    def _is_written(self, name: str) -> bool:
        return bool(re.fullmatch(_SOMETIMES_WRITTEN[self._name], name))


class _RowMoves:
    """The new number of each row of a table's sheet, and the table's rows before and after."""

    def __init__(self, sheet: Any, moves: dict[int, int], before: range, after: range) -> None:
        self._sheet, self._moves, self._before, self._after = sheet, moves, before, after

    def apply(self, rows: Mapping[int, Sequence[Any]]) -> None:
        """Moves the rows, and mends the formulas, names, filters and tables that point at them."""
        sheet = self._sheet
        dimensions = {number: sheet.row_dimensions.pop(number, None) for number in rows}
        sheet.delete_rows(self._before.start, len(rows))
        for old, new in self._moves.items():
            for cell in rows[old]:
                cell.row = new
                sheet._add_cell(cell)  # Only this keeps the cell's comment, link and style.
                if cell.hyperlink:
                    cell.hyperlink.ref = cell.coordinate
            if dimension := dimensions[old]:
                dimension.index = new
                sheet.row_dimensions[new] = dimension
        tables = list(sheet.tables.values())
        for area in (sheet.auto_filter, *tables, *(table.autoFilter for table in tables)):
            if area and area.ref:
                area.ref = CellRange(self._area(area.ref)).coord
        for other in sheet.parent.worksheets:
            for cell in other._cells.values():  # Going by rows would make each empty cell.
                if cell.data_type == "f" and isinstance(cell.value, str):
                    cell.value = self._formula(cell.value, other.title)
        for owner in (sheet.parent, *sheet.parent.worksheets):
            for name in owner.defined_names.values():
                name.value = self._formula(f"={name.value}", "")[1:]

    def _formula(self, formula: str, title: str) -> str:
        tokens, changed = Tokenizer(formula), False
        for token in tokens.items:
            sheet, mark, area = token.value.rpartition("!")
            is_here = (sheet.strip("'").replace("''", "'") or title) == self._sheet.title
            if token.subtype == token.RANGE and is_here and (moved := self._area(area)) != area:
                token.value, changed = moved if moved == "#REF!" else sheet + mark + moved, True
        return "".join(["=", *(token.value for token in tokens.items)]) if changed else formula

    def _area(self, area: str) -> str:
        """An area in one row follows that row, and one over the whole table still covers it."""
        if not (match := _AREA.fullmatch(area)):
            return area
        left, right = match[1], match[3]
        top, bottom = int(match[2]), int(match[4] or match[2])
        if top == bottom and top in self._before and top not in self._moves:
            return "#REF!"
        if top == bottom:
            top = bottom = self._moves.get(top, top)
        elif top <= self._before[0] and bottom >= self._before[-1]:
            is_last = bottom == self._before[-1]
            bottom = self._after[-1] if is_last else self._moves.get(bottom, bottom)
        elif top > self._before[-1]:
            top, bottom = self._moves.get(top, top), self._moves.get(bottom, bottom)
        return f"{left}{top}:{right}{bottom}" if right else f"{left}{top}"


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
