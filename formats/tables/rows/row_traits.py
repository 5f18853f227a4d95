"""What a row has in common with the tasks of its table."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property

from taktline.formats.tables.cells.links import TaskLookup
from taktline.formats.tables.cells.names import is_blank, names_in
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.sheet import ErrorValue, Row, UnsavedFormula
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS, is_total
from taktline.formats.tables.layout.table import Table

FOOTER_SEARCHED = 40
"""The rows at the end of a table among which its last total is looked for."""

_ZERO = re.compile(r"0[0.,:]* ?(s|sec|min)?")
_SUBTOTAL = re.compile(r"sub|sous|zwischen", re.IGNORECASE)


def is_subtotal(row: Row) -> bool:
    """Whether a row of sums says that more tasks may follow."""
    return any(map(_SUBTOTAL.match, row.cells.values()))


class RowTraits:
    """Compares a row with the others, before it is known which of them are tasks."""

    def __init__(self, table: Table, time_fields: Sequence[str], arcs: Collection[str]) -> None:
        """`arcs` are the cells of a precedence sheet."""
        self._table, self._arcs = table, arcs
        self.time_columns = self._columns(*time_fields)
        self._link_columns = self._columns("predecessors", "successors")

    def has_figure(self, row: Row) -> bool:
        """Whether a number stands where a task has its time."""
        return any(is_numeric(row.cells.get(at, "")) for at in self.time_columns)

    def is_unused(self, row: Row) -> bool:
        """A template's formulas give 0, or an error, in the rows that nobody has filled in."""
        name = self._table.cell(row, "id")
        unnamed = self._has_zeros_for_ids if name == "0" else is_blank(name)
        if not unnamed or (name not in ("", "0") and name in self.referenced):
            return False
        columns = [*self.time_columns, *self._link_columns, *self._columns("description")]
        cells = [row.cells[at] for at in columns if at in row.cells]
        return bool(cells) and all(map(_is_nothing, cells))

    def is_unlike_ids(self, name: str) -> bool:
        """It has a space where no other id has, or no digit where all others have."""
        spaced, digitless = self._unusual_ids
        if " " in name and spaced <= {name}:
            return True
        return bool(name) and not _has_digit(name) and digitless <= {name}

    def is_linked(self, row: Row) -> bool:
        """Whether it has a place in the precedence graph, as only a task can."""
        cells = (row.cells.get(at, "") for at in self._link_columns)
        links = (link for cell in cells for link in names_in(cell, self._links))
        name = self._table.cell(row, "id")
        return name in self.referenced or any(link in self._links.known for link in links)

    @cached_property
    def referenced(self) -> set[str]:
        """The names that the precedence refers to."""
        rows = (row for row in self._table.rows if self._table.cell(row, "id"))
        cells = {row.cells.get(at, "") for row in rows for at in self._link_columns}
        return {name for cell in cells.union(self._arcs) for name in names_in(cell, self._links)}

    def _columns(self, *fields: str) -> list[int]:
        return [at for field in fields for at in self._table.taken.get(field, ())]

    @cached_property
    def _links(self) -> TaskLookup:
        return TaskLookup(self._table.cells("id"))

    @cached_property
    def _has_zeros_for_ids(self) -> bool:
        return list(self._table.cells("id")).count("0") > 1

    @cached_property
    def _unusual_ids(self) -> tuple[set[str], set[str]]:
        """The ids of full rows that have a space, and those that have no digit."""
        table = self._table
        full = [row for row in table.rows if len(row.cells) > 1 and row.cells != table.header]
        last = range(max(len(full) - FOOTER_SEARCHED, 2), len(full))
        # The labels of a footer would pass for ids.
        totals = (at for at in last if any(map(is_total, full[at].cells.values())))
        end = max((at for at in totals if not is_subtotal(full[at])), default=len(full))
        ids = [name for row in full[:end] if (name := table.cell(row, "id"))]
        ids = [name for name in ids if not SUMMARY_ROWS.fields(name)]
        return {name for name in ids if " " in name}, {name for name in ids if not _has_digit(name)}


def _has_digit(name: str) -> bool:
    return any(map(str.isdigit, name))


def _is_nothing(cell: str) -> bool:
    return (
        isinstance(cell, ErrorValue | UnsavedFormula)
        or is_blank(cell)
        or _ZERO.fullmatch(cell) is not None
    )
