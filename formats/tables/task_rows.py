"""Tells the tasks of a table from its totals, headings and other furniture."""

import math
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import filterfalse

from taktline.formats.tables.names import Names, is_blank
from taktline.formats.tables.numbers import Numbers, Times, is_numeric
from taktline.formats.tables.quoting import is_quoted
from taktline.formats.tables.sheet import CellError, Row, shown
from taktline.formats.tables.table import Table
from taktline.formats.tables.task_columns import named
from taktline.formats.tables.vocabulary import SUMMARY_ROWS, UNIT_OF, folded

ROUNDING = 0.005
"""How far a total may be from the sum of the times, which may be shown with fewer digits."""
FOOTER_ROWS = 5

_UNIT_WORDS = {"pct", "no", "in", "en", "mm", "m", "ss", "text", "unit", "units", *UNIT_OF}


def task_rows(table: Table, time_fields: Sequence[str], arcs: Collection[str]) -> list[Row]:
    """Notes each row that it leaves out. `arcs` are the cells of a precedence sheet."""
    sorter = _Sorter(table, time_fields, arcs)
    for row in table.rows:
        if why := sorter.why_no_task(row):
            table.skip(row, why)
        else:
            sorter.keep(row)
    return sorter.tasks


def may_be_sum(time: float, times: Iterable[float]) -> bool:
    return math.isclose(time, sum(times), rel_tol=ROUNDING)


def may_be_furniture(name: str) -> bool:
    return bool(SUMMARY_ROWS.fields(name))


class _Sorter:
    def __init__(self, table: Table, time_fields: Sequence[str], arcs: Collection[str]) -> None:
        self._table, self._time_fields, self._arcs = table, time_fields, arcs
        self.tasks: list[Row] = []
        self._sum = self._subtotal = self._longest = 0.0
        self._summed = self._last_total = 0
        """Counts of tasks: those in the sums, and those above the latest total."""
        numbers = Numbers(table.cells(*time_fields), table.sheet.separator, table.hints)
        self._times = Times(table.cells(*time_fields), (), numbers, table.hints)

    def keep(self, row: Row) -> None:
        self.tasks.append(row)

    def why_no_task(self, row: Row) -> str | None:
        name = self._table.cell(row, "id")
        timed = any(self._table.cell(row, field) for field in self._time_fields)
        if row.cells == self._table.header:
            return "the header again"
        if not self.tasks and self._is_units(row):
            return "a row of units"
        if is_quoted(name):
            return None
        if self._is_total(row, name):
            self._subtotal, self._last_total = 0, len(self.tasks)
            return "a total"
        if self._is_figure(row, name):
            return "a figure of the line"
        if not timed and self._is_remark(row, name):
            return "a heading or a remark"
        if self._is_below_total(row, name) and not may_be_furniture(name):
            self._doubt(row, "a figure below the total, or a task")
        return None

    def _is_units(self, row: Row) -> bool:
        times = [self._table.cell(row, field) for field in self._time_fields]
        words = {word for time in times for word in folded(time).split()}
        only_units = (words and words <= _UNIT_WORDS) or not self._table.cell(row, "id")
        return any(times) and bool(only_units) and not any(map(is_numeric, row.cells.values()))

    def _is_figure(self, row: Row, name: str) -> bool:
        in_footer = row.number >= self._table.rows[-FOOTER_ROWS:][0].number
        named_so = in_footer and SUMMARY_ROWS.rank("figure", name) is not None
        return named_so and not self._is_linked(row, name)

    def _is_below_total(self, row: Row, name: str) -> bool:
        after_total = 0 < self._last_total == len(self.tasks)
        return after_total and self._is_unlike_ids(name) and not self._is_linked(row, name)

    def _is_total(self, row: Row, name: str) -> bool:
        if self._is_linked(row, name):
            return False
        labelled = any(SUMMARY_ROWS.rank("total", cell) == 0 for cell in row.cells.values())
        if not name:
            return labelled or self._sums_up(row, least=2)
        rank = SUMMARY_ROWS.rank("total", name)
        if rank == 0:
            return self._is_as_named(row, name)
        if rank is not None:
            return self._sums_up(row, least=2)
        odd = row is self._table.rows[-1] and (labelled or self._is_unlike_ids(name))
        return odd and bool(self._referenced) and self._sums_up(row, least=3)

    def _is_as_named(self, row: Row, name: str) -> bool:
        """For a row that calls itself the total."""
        time = self._time(row)
        if time is None or self._sums_up(row, least=1) or self._heads_the_rest(row, time):
            return True
        if self.tasks and time > self._longest:
            self._doubt(row, f"a total or a task: those above add up to {self._sum:g}")
        else:
            message = f"took {shown(name)} for a task, as its time is not that of a total."
            self._table.findings.note(self._table.sheet.place(row), message)
        return False

    def _heads_the_rest(self, row: Row, time: float) -> bool:
        first, *rest = self._table.rows
        if row is not first or len(rest) < 2:
            return False
        return may_be_sum(time, (self._time(each) or 0 for each in rest))

    def _doubt(self, row: Row, what: str) -> None:
        name = shown(self._table.cell(row, "id"))
        advice = 'Delete the row if it is no task, or else put its id in "quotes".'
        self._table.fault(row, f"{name} may be {what}. {advice}")

    def _sums_up(self, row: Row, least: int) -> bool:
        for task in self.tasks[self._summed :]:
            time = self._time(task) or 0
            self._sum, self._subtotal = self._sum + time, self._subtotal + time
            self._longest = max(self._longest, time)
        self._summed = len(self.tasks)
        total = self._time(row)
        if total is None or len(self.tasks) < least:
            return False
        return may_be_sum(total, [self._sum]) or may_be_sum(total, [self._subtotal])

    def _time(self, row: Row) -> float | None:
        with suppress(CellError):
            return self._times.read(self._table.cell(row, self._time_fields[0]))
        return None

    def _is_remark(self, row: Row, name: str) -> bool:
        """A task whose time was forgotten must not pass for one."""
        if not name:
            fields = (field for field in self._table.taken if field != "description")
            return all(is_blank(self._table.cell(row, field)) for field in fields)
        if len(row.cells) > 1 or self._is_linked(row, name):
            return False
        return name.startswith("#") or self._is_unlike_ids(name)

    def _is_unlike_ids(self, name: str) -> bool:
        """It has a space where no other id has, or no digit where all others have."""
        spaced, digitless = self._habits
        if " " in name and spaced <= {name}:
            return True
        return bool(name) and not _has_digit(name) and digitless <= {name}

    def _is_linked(self, row: Row, name: str) -> bool:
        """Whether it has a place in the precedence graph, as only a task can."""
        cells = (self._table.cell(row, field) for field in ("predecessors", "successors"))
        links = (link for cell in cells for link in named(cell, self._names))
        return name in self._referenced or any(link in self._names.known for link in links)

    @cached_property
    def _names(self) -> Names:
        return Names(self._table.cells("id"))

    @cached_property
    def _referenced(self) -> set[str]:
        cells = {*self._table.cells("predecessors", "successors"), *self._arcs}
        return {name for cell in cells for name in named(cell, self._names)}

    @cached_property
    def _habits(self) -> tuple[set[str], set[str]]:
        """The ids of full rows that have a space, and those that have no digit."""
        table = self._table
        full = (row for row in table.rows if len(row.cells) > 1 and row.cells != table.header)
        ids = [name for row in full if (name := table.cell(row, "id"))]
        ids = [name for name in ids if not may_be_furniture(name)]
        return {name for name in ids if " " in name}, set(filterfalse(_has_digit, ids))


def _has_digit(name: str) -> bool:
    return any(map(str.isdigit, name))
