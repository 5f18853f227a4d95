"""Reads a task's time from its column, or from several that are added, in their units."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from math import isfinite

from taktline.formats.files.findings import refusal
from taktline.formats.reading.hints import MODEL_PREFIX
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import (
    NumberReader,
    TimeReader,
    header_unit,
    unit_of_headers,
)
from taktline.formats.tables.cells.sheet import CellError, Row, letter, shown
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.columns.contents import MOSTLY, ColumnContents
from taktline.formats.tables.layout.table import Table, answer
from taktline.model.time_units import SECONDS, unit_named

_HEADERS = Vocabulary(
    unit="(time|duration)?units?(oftime|ofmeasure)? uom um (zeit|mass)?einheit unites?(detemps)? "
    "unidad(es)?(detiempo)? unita unidade"
)


def take_unit_column(table: Table, contents: ColumnContents, times: Sequence[int]) -> None:
    """Takes the column that says, row by row, which unit the `times` are in."""
    if "time_unit" in table.taken:
        return
    for column in sorted(table.free(), key=lambda at: at - 1 not in times):
        cells = contents.cells(column)
        units = list(filter(unit_named, cells))
        if _HEADERS.fields(table.header.get(column, "")):
            fits = any(unit_named(cell) and cell != "m" for cell in cells)  # Or else metres.
            fits &= 2 * len(units) >= len(cells)
        else:
            fits = len(units) >= MOSTLY * len(cells) and any(
                len(unit) > 1 or (unit == "s" and column - 1 in times) for unit in units
            )
        if fits:
            table.taken["time_unit"] = [column]
            return


def multiplied(time: float, factor: float | Fraction) -> float:
    """Multiplies the decimal forms, so that 3 times 0.1 is 0.3 to the last digit."""
    product = time * float(factor)
    return float(Fraction(repr(time)) * Fraction(str(factor))) if isfinite(2 * product) else product


class DurationReader:
    """Reads a row's time. Times in different units are converted to the shortest of them."""

    def __init__(self, table: Table, fields: Sequence[str], numbers: NumberReader) -> None:
        self._table = table
        # A model may be named S or H, which in its column's header is no unit.
        titles = {
            at: _without(table.title(at), field.partition(MODEL_PREFIX)[2])
            for field in fields
            for at in table.taken[field]
        }
        self._column_units = {
            # What a column of units says counts before what a name such as SMV implies.
            at: header_unit(title) if table.has("time_unit") else unit_of_headers([title])
            for at, title in titles.items()
        }
        cells = list(table.cells(*fields))
        stated = {*self._column_units.values(), *map(unit_named, set(table.cells("time_unit")))}
        self._units = sorted(filter(None, stated), key=SECONDS.__getitem__)
        headers = {unit: [unit] for unit in self._units} or {"": list(titles.values())}
        self._times = {
            unit: TimeReader(cells, each, numbers, table.hints) for unit, each in headers.items()
        }
        self._shortest = next(iter(self._times.values()))

    @property
    def unit(self) -> str | None:
        """The unit of the times that have been read, if the table gives one."""
        return self._units[0] if len(self._units) > 1 else self._shortest.unit

    def report_units(self) -> None:
        """Says how the times are read. Refuses units that are mixed, unless the user expects it."""
        table = self._table
        if any(times.has_clocks for times in self._times.values()):
            table.note("times such as 1:30 are read as seconds.")
        if table.has("time_unit"):
            self._require_known_units()
        if len(self._units) < 2:
            return
        units, columns = " and ".join(self._units), table.columns("time_unit")
        if not columns and (bare := [at for at, unit in self._column_units.items() if not unit]):
            raise refusal(
                f"the times are in {units}, and {table.label(bare[0])} names no unit. "
                "Give all times in one unit, or put the unit in each header.",
                table.place,
            )
        if columns and not table.hints.headers("time_unit"):
            question = f"by {table.labels(columns)}, the times are in {units}, not in one unit."
            table.ask(question, answer(f"to convert them to {self.unit}", time_unit=columns))
            table.settle()
        table.note(f"times in {units} are converted to {self.unit}.")

    def read(self, row: Row, field: str) -> float | None:
        """The row's time, or None if it has none. A faulty cell is reported, and adds nothing."""
        table, columns = self._table, self._table.taken.get(field, ())
        times = [
            self._of_row([table.read_at(each, at, partial(self._part, each, at)) for at in columns])
            for each in table.readings.get(row.number, [row])
        ]
        return _combined(times, mean=True)

    def readings(self, row: Row) -> list[float]:
        """The times that the row's task was seen to take: in several columns, or a row each."""
        table = self._table
        is_across = table.has("readings") or table.hints.headers("readings")
        columns = table.taken.get("readings") or table.columns("duration")
        groups = [[at] for at in columns] if is_across else [columns]
        rows = table.readings.get(row.number, [row])
        times = (self._peek(each, group) for each in rows for group in groups)
        return [time for time in times if time]

    def peek(self, row: Row, field: str) -> float | None:
        """The time of a row that may be no task. A fault is not reported, and gives None."""
        return self._peek(row, self._table.taken[field])

    def _peek(self, row: Row, columns: list[int]) -> float | None:
        try:
            return self._of_row([self._part(row, at, row.cells.get(at, "")) for at in columns])
        except CellError:
            return None

    def _of_row(self, parts: list[float | None]) -> float | None:
        return _combined(parts, mean=len(parts) > 1 and bool(self._table.hints.headers("readings")))

    def _part(self, row: Row, column: int, cell: str) -> float | None:
        # Only a dash says "none" among numbers. `NaN` or `n/a` is a figure that went missing.
        if is_blank(cell) and not any(map(str.isalpha, cell)):
            return None
        if len(self._units) < 2:
            return self._shortest.read(cell)
        unit = unit_named(self._table.cell(row, "time_unit")) or self._column_units.get(column)
        times = self._times[unit or self._units[0]]
        time = times.read(cell)
        return multiplied(time, SECONDS[times.unit or self._units[0]] / SECONDS[self._units[0]])

    def _require_known_units(self) -> None:
        """A unit that stands only in the first row holds for all."""
        table = self._table
        cells = [table.cell(row, "time_unit") for row in table.rows]
        optional = all(self._column_units.values()) or not any(cells[1:])
        for row, cell in zip(table.rows, cells, strict=True):
            if not unit_named(cell) and not (optional and is_blank(cell)):
                column = table.taken["time_unit"][0]
                raise refusal(
                    f"{table.label(column)} holds {shown(cell) if cell else 'nothing'}, which is "
                    "no unit of time. Give each time its unit, or all times in one unit and "
                    f"--column ignore={letter(column)}.",
                    table.sheet.place(row),
                )


def _without(title: str, model: str) -> str:
    if title.startswith(MODEL_PREFIX):
        return ""
    return re.sub(rf"(?i)\b{re.escape(model)}\b", "", title, count=1)


def _combined(parts: Iterable[float | None], *, mean: bool) -> float | None:
    """The exact sum or mean of the times that are given, or None if there are none."""
    given = [part for part in parts if part is not None]
    if len(given) < 2 or not isfinite(2 * sum(map(abs, given))):
        return sum(given) if given else None
    total = sum(Fraction(repr(part)) for part in given)
    return round(float(total / len(given)), 6) if mean else float(total)
