"""What the cells of a task table show about its columns, whatever the headers say."""

from collections import defaultdict
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from taktline.formats.tables.cells.links import TaskLookup, is_empty_list
from taktline.formats.tables.cells.names import is_blank, names_in
from taktline.formats.tables.cells.numbers import NumberReader, TimeReader, is_numeric
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.cells.sheet import CellError, Row
from taktline.formats.tables.cells.synonyms import is_total
from taktline.formats.tables.layout.table import Table

ROWS_TRIED = 200
MOSTLY = 0.75
"""The share of a column's cells that must be of one kind, for the column to be of that kind."""


class References(NamedTuple):
    """How the cells of a column name other tasks."""

    upwards: int
    downwards: int
    conclusive: bool
    """False where they may as well be counts or scores that happen to be ids too."""


class ColumnContents:
    """Judges each column by the first rows, without the totals and headings among them."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.rows = [row for row in table.rows[:ROWS_TRIED] if self._may_be_task(row)]
        self._cells: dict[int, list[str]] = defaultdict(list)
        for row in self.rows:
            for column, cell in row.cells.items():
                self._cells[column].append(cell)
        self._links: dict[int, TaskLookup] = {}
        self._figures: dict[int, list[float]] = {}

    def cells(self, column: int) -> list[str]:
        """Those that say something."""
        return [cell for cell in self._cells[column] if not is_blank(cell)]

    def is_full(self, column: int) -> bool:
        """Whether most rows have something in it."""
        return len(self._cells[column]) >= MOSTLY * len(self.rows) > 0

    def has_figures(self, column: int) -> bool:
        """Whether it holds numbers or times, and not only zeros."""
        cells = self.cells(column)
        return sum(map(is_numeric, cells)) >= MOSTLY * len(cells) and any(self.figures(column))

    def figures(self, column: int) -> list[float]:
        """One for each row, and 0 where it has none."""
        if column not in self._figures:
            cells, hints = self._cells[column], self._table.hints
            times = TimeReader(
                cells, (), NumberReader(cells, self._table.sheet.separator, hints), hints
            )
            self._figures[column] = [_figure(times, row.cells.get(column, "")) for row in self.rows]
        return self._figures[column]

    def is_unique(self, column: int) -> bool:
        """Whether it could tell the rows apart."""
        cells = self._cells[column]
        return self.is_full(column) and len(set(cells)) == len(cells)

    def counts_up(self, column: int) -> bool:
        """Whether it numbers the rows, as 1, 2, 3 or 10, 20, 30 do."""
        if not (self.is_unique(column) and all(map(str.isdecimal, self._cells[column]))):
            return False
        numbers = list(filter(None, self.figures(column)))
        steps = {after - before for before, after in pairwise(numbers)}
        return steps <= {1} or (min(steps) > 0 and steps == {numbers[0]} and numbers[0] in (5, 10))

    def references(self, column: int, ids: int) -> References | None:
        """None unless half of its names are tasks. A count names its own, or leaves none free."""
        none = self.word_for_none(column, ids)
        if none is None and not self._has_gap(column):
            return None
        links = self.links(ids)
        place = {unquoted(row.cells.get(ids, "")): at for at, row in enumerate(self.rows)}
        steps, targets, sizes = list[int](), set[str](), list[int]()
        for at, row in enumerate(self.rows):
            cell = row.cells.get(column, "")
            if cell in links.known or not (cell == none or is_empty_list(cell)):
                found = names_in(cell, links)
                known = links.known.intersection(found)
                sizes.append(len(found) or 1)
                targets |= known
                steps += [place.get(name, len(self.rows)) - at for name in known]
        if not steps or 2 * len(steps) < sum(sizes) or 0 in steps or len(sizes) == len(self.rows):
            return None
        counts = all(name.isdecimal() and len(name) < 3 for name in targets)
        many = len(targets) > 1 and 2 * len(targets) >= len(self.rows)
        upwards = sum(step < 0 for step in steps)
        return References(upwards, len(steps) - upwards, max(sizes) > 1 or many or not counts)

    def word_for_none(self, column: int, ids: int) -> str | None:
        """In a column of links without a gap, the first or last task says "none" in some word."""
        cells = self._cells[column]
        if self._has_gap(column) or len(cells) < 3:
            return None
        links = self.links(ids)
        unknown = {cell for cell in cells if links.known.isdisjoint(names_in(cell, links))}
        if len(unknown) != 1 or (word := unknown.pop()) not in (cells[0], cells[-1]):
            return None
        return word if len(word) > 1 and not any(map(str.isdigit, word)) else None

    def links(self, ids: int) -> TaskLookup:
        """With the cells of that column as the ids."""
        if ids not in self._links:
            cells = (row.cells[ids] for row in self._table.rows if ids in row.cells)
            self._links[ids] = TaskLookup(map(unquoted, cells))
        return self._links[ids]

    def _has_gap(self, column: int) -> bool:
        cells = self._cells[column]
        return len(cells) < len(self.rows) or any(map(is_empty_list, cells))

    def _may_be_task(self, row: Row) -> bool:
        if len(row.cells) < 2 or row.cells in (self._table.header, self._table.subheader):
            return False
        return not is_total(row.cells[min(row.cells)])


def _figure(times: TimeReader, cell: str) -> float:
    with suppress(CellError):
        return times.read(cell)
    return 0
