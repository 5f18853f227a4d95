"""What the cells of a task table show about its columns, whatever the headers say."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, pairwise, product
from math import prod
from typing import NamedTuple

from taktline.formats.tables.cells.arithmetic import Figures, agree, is_product, rounding
from taktline.formats.tables.cells.links import TaskLookup, is_empty_list
from taktline.formats.tables.cells.names import is_blank, names_in
from taktline.formats.tables.cells.numbers import NumberReader, TimeReader, is_numeric
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.cells.sheet import CellError, Row
from taktline.formats.tables.cells.synonyms import is_total
from taktline.formats.tables.columns.time_names import column_unit
from taktline.formats.tables.layout.table import Table
from taktline.model.time_units import SECONDS

ROWS_TRIED = 200
COLUMNS_COMPARED = 40
FACTORS_TRIED, ROWS_MULTIPLIED = 4, 24
"""A product's factors are looked for among so many nearest columns, by so many rows."""
MOSTLY = 0.75
"""The share of a column's cells that must be of one kind, for the column to be of that kind."""


class References(NamedTuple):
    """How the cells of a column name other tasks."""

    upwards: int
    downwards: int
    conclusive: bool
    """This is false where the names may as well be counts or scores that happen to be ids too."""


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

    def free(self) -> list[int]:
        """The first columns that nothing has been said of yet."""
        return self._table.free()[:COLUMNS_COMPARED]

    def cells(self, column: int) -> list[str]:
        """The column's cells that say something."""
        return [cell for cell in self._cells[column] if not is_blank(cell)]

    def is_full(self, column: int) -> bool:
        """Whether most rows have something in the column."""
        return len(self._cells[column]) >= MOSTLY * len(self.rows) > 0

    def has_figures(self, column: int) -> bool:
        """Whether the column holds numbers or times, and not only zeros."""
        cells = self.cells(column)
        return sum(map(is_numeric, cells)) >= MOSTLY * len(cells) and any(self.figures(column))

    def figures(self, column: int) -> list[float]:
        """The column's number in each row, and 0 where it has none."""
        if column not in self._figures:
            read = self.reader(self._cells[column])
            self._figures[column] = [read(row.cells.get(column, "")) for row in self.rows]
        return self._figures[column]

    def reader(self, cells: list[str]) -> Callable[[str], float]:
        """A function that reads each of the cells as a time, a count or a share, or else as 0."""
        numbers = NumberReader(cells, self._table.sheet.separator, self._table.hints)
        times = TimeReader(cells, (), numbers, self._table.hints)

        def read(cell: str) -> float:
            with suppress(CellError):
                figure = (times.read(cell) if is_numeric(cell) else numbers.frequency(cell)) or 0
                return figure if 1e-9 < figure < 1e12 else 0
            return 0

        return read

    def take_numbers(self, field: str) -> None:
        """Takes a column of numbers. Under a vague header such as Part, words are not shares."""
        ranks = self._table.ranks(field)
        cells = self._table.by_column(ranks)
        numbered = {
            at
            for at in ranks
            if any(is_numeric(cell.rstrip("% ").partition("/")[0]) for cell in cells[at])
        }
        self._table.take(field, {at: n for at, n in ranks.items() if not n or at in numbered})

    def terms(self, column: int, others: list[int]) -> tuple[list[int], bool]:
        """The neighbours that the column is the sum or the mean of, and whether it is the mean."""
        figures = self.figures(column)
        for side in ([at for at in others[::-1] if at < column], [a for a in others if a > column]):
            for count in range(len(side), 1, -1):
                rows = list(zip(*map(self.figures, side[:count]), strict=True))
                means = [sum(row) / (sum(map(bool, row)) or 1) for row in rows]
                for is_mean, expected in enumerate(([sum(row) for row in rows], means)):
                    if agree(figures, expected, rounding(figures)):
                        return side[:count], bool(is_mean)
        return [], False

    def factors(self, column: int, base: int) -> list[int] | None:
        """The columns by which the base is multiplied to give the column, or None if it is not.

        The list is empty where the factor is a fixed allowance.
        """
        figures, own = (self.figures(at)[:ROWS_MULTIPLIED] for at in (column, base))
        if self.figures(column) == self.figures(base) or len({*own} - {0}) < 2:
            return None
        ours, theirs = (column_unit(self._table, at) for at in (base, column))
        own = (
            [each * float(SECONDS[ours] / SECONDS[theirs]) for each in own]
            if ours and theirs
            else own
        )
        varied = [at for at in self.free() if {*self.figures(at)} - {0, 1}]
        near = sorted({*varied} - {column, base}, key=lambda at: abs(at - column))[:FACTORS_TRIED]
        for factors in (each for count in (1, 2, 0) for each in combinations(near, count)):
            for forms in product(*map(self._as_factor, factors)):
                if is_product(figures, list(map(prod, zip(own, *forms, strict=True)))):
                    return list(factors) if factors or sum(figures) > 1.02 * sum(own) else None
        return None

    def _as_factor(self, column: int) -> Iterator[Figures]:
        """Yields the column as a count, a rating or an allowance, which may be in per cent."""
        figures = self.figures(column)[:ROWS_MULTIPLIED]
        yield [each or 1 for each in figures]
        shares = [each / 100 for each in figures] if max(figures) > 2 else figures
        yield shares if max(shares) > 0.5 else [1 + each for each in shares]

    def is_unique(self, column: int) -> bool:
        """Whether the column could tell the rows apart."""
        cells = self._cells[column]
        return self.is_full(column) and len(set(cells)) == len(cells)

    def counts_up(self, column: int) -> bool:
        """Whether the column numbers the rows, as 1, 2, 3 or 10, 20, 30 do."""
        if not (self.is_unique(column) and all(map(str.isdecimal, self._cells[column]))):
            return False
        numbers = list(filter(None, self.figures(column)))
        steps = {after - before for before, after in pairwise(numbers)}
        return steps <= {1} or (min(steps) > 0 and steps == {numbers[0]} and numbers[0] in (5, 10))

    def references(self, column: int, ids: int) -> References | None:
        """How the column names other tasks, or None if most of its names are no tasks.

        A count may look like an id too, but names its own task, or leaves no task free.
        """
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
        """A look-up of the tasks, with the cells of that column as their ids."""
        if ids not in self._links:
            cells = (row.cells[ids] for row in self._table.rows if ids in row.cells)
            self._links[ids] = TaskLookup(map(unquoted, cells))
        return self._links[ids]

    def _has_gap(self, column: int) -> bool:
        cells = self._cells[column]
        return len(cells) < len(self.rows) or any(map(is_empty_list, cells))

    def _may_be_task(self, row: Row) -> bool:
        is_lone = len(row.cells) < min(2, len(self._table.filled))
        if is_lone or row.cells in (self._table.header, self._table.subheader):
            return False
        return not is_total(row.cells[min(row.cells)])
