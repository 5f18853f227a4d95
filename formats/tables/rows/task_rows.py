"""Tells the tasks of a table from its totals, headings and remarks."""

import math
from collections.abc import Collection, Iterable, Sequence

from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.quoting import is_quoted
from taktline.formats.tables.cells.rule_fields import LIMITS_ON_NAMES
from taktline.formats.tables.cells.sheet import Row, shown
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.columns.durations import DurationReader
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.rows.footer import Footer
from taktline.formats.tables.rows.row_traits import RowTraits
from taktline.formats.times.units import UNIT_OF

ROUNDING = 0.005
"""How far a total may be from the sum of the times, which may be shown with fewer digits."""
FOOTER_ROWS = 5
UNUSED_ROW = "an unused row"

_UNIT_WORDS = {"pct", "no", "in", "en", "mm", "m", "ss", "text", "unit", "units", *UNIT_OF}


def task_rows(
    table: Table, time_fields: Sequence[str], arcs: Collection[str]
) -> tuple[list[Row], list[tuple[Row, str]]]:
    """The tasks, and each other row with what it is. `arcs` are the cells of a precedence sheet."""
    classifier, others = _RowClassifier(table, time_fields, arcs), []
    for row in table.rows:
        if why := classifier.why_no_task(row):
            others.append((row, why))
        else:
            classifier.keep(row)
    return classifier.tasks, others


def may_be_sum(time: float, times: Iterable[float]) -> bool:
    """Whether the time is the sum of the others, but for rounding."""
    return math.isclose(time, sum(times), rel_tol=ROUNDING)


def may_be_summary(name: str) -> bool:
    """Whether a row with this id could pass for a total or a figure of the line."""
    return bool(SUMMARY_ROWS.fields(name))


class _RowClassifier:
    def __init__(self, table: Table, time_fields: Sequence[str], arcs: Collection[str]) -> None:
        self._table, self._time_fields = table, time_fields
        self._traits = RowTraits(table, time_fields, arcs)
        self._footer = Footer(table, self._traits)
        self.tasks: list[Row] = []
        self._sum = self._subtotal = self._longest = 0.0
        self._summed = 0
        """The count of the tasks that are in the sums."""
        self._total: Row | None = None
        """The total that no task has followed yet."""
        self._times = DurationReader(table, time_fields, table.numbers(*time_fields))

    def keep(self, row: Row) -> None:
        self.tasks.append(row)
        self._total = None

    def why_no_task(self, row: Row) -> str | None:
        name = self._table.cell(row, "id")
        timed = any(at in row.cells for at in self._traits.time_columns)
        if row.cells == self._table.header:
            return "the header again"
        if not self.tasks and self._is_units(row):
            return "a row of units"
        if is_quoted(name):
            return None
        if self._traits.is_unused(row):
            return UNUSED_ROW
        if self._is_total(row, name):
            self._subtotal, self._total = 0, row
            return "a total"
        if self._is_figure(row, name):
            return "a figure of the line"
        if self.tasks and self._footer.holds(row, self.tasks[-1], self._total):
            return "below the table"
        if not timed and self._is_remark(row, name):
            return "a heading or a remark"
        if self._is_below_total(row, name) and not may_be_summary(name):
            end = f" If the table ends above it, give --column last_row={self.tasks[-1].number}."
            self._ask_whether(row, "a figure below the total, or a task", end)
        return None

    def _is_units(self, row: Row) -> bool:
        times = [row.cells.get(at, "") for at in self._traits.time_columns]
        words = {word for time in times for word in folded(time).split()}
        only_units = (words and words <= _UNIT_WORDS) or not self._table.cell(row, "id")
        return any(times) and bool(only_units) and not any(map(is_numeric, row.cells.values()))

    def _is_figure(self, row: Row, name: str) -> bool:
        in_footer = row.number >= self._table.rows[-FOOTER_ROWS:][0].number
        on_top = not (self.tasks or self._table.heading)
        named_so = (in_footer or on_top) and SUMMARY_ROWS.rank("figure", name) is not None
        return named_so and not self._traits.is_linked(row)

    def _is_below_total(self, row: Row, name: str) -> bool:
        after_total = bool(self.tasks and self._total)
        return after_total and self._traits.is_unlike_ids(name) and not self._traits.is_linked(row)

    def _is_total(self, row: Row, name: str) -> bool:
        if self._traits.is_linked(row):
            return False
        labelled = any(SUMMARY_ROWS.rank("total", cell) == 0 for cell in row.cells.values())
        if not name:
            return labelled or self._sums_up(row, least=2)
        rank = SUMMARY_ROWS.rank("total", name)
        if rank == 0:
            return self._is_as_named(row, name)
        if rank is not None:
            return self._sums_up(row, least=2)
        odd = row is self._table.rows[-1] and (labelled or self._traits.is_unlike_ids(name))
        return odd and bool(self._traits.referenced) and self._sums_up(row, least=3)

    def _is_as_named(self, row: Row, name: str) -> bool:
        """For a row that calls itself the total."""
        time = self._time(row)
        if time is None or self._sums_up(row, least=1) or self._heads_the_rest(row, time):
            return True
        if self.tasks and time > self._longest:
            self._ask_whether(row, f"a total or a task: those above add up to {self._sum:g}")
        else:
            message = f"took {shown(name)} for a task, as its time is not that of a total."
            self._table.findings.note(self._table.sheet.place(row), message)
        return False

    def _heads_the_rest(self, row: Row, time: float) -> bool:
        first, *rest = self._table.rows
        if row is not first or len(rest) < 2:
            return False
        return may_be_sum(time, (self._time(each) or 0 for each in rest))

    def _ask_whether(self, row: Row, what: str, more: str = "") -> None:
        name = shown(self._table.cell(row, "id"))
        advice = 'Delete the row if it is no task, or else put its id in "quotes".'
        self._table.fault(row, f"{name} may be {what}. {advice}{more}")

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
        return self._times.peek(row, self._time_fields[0])

    def _is_remark(self, row: Row, name: str) -> bool:
        """A task whose time was forgotten must not pass for one."""
        if not name:
            fields = self._table.taken.keys() - {"description", *LIMITS_ON_NAMES}
            return all(is_blank(self._table.cell(row, field)) for field in fields)
        if len(row.cells) > 1 or self._traits.is_linked(row):
            return False
        return name.startswith("#") or self._traits.is_unlike_ids(name)
