"""How often a task is done on a unit: a proportion, a volume out of a total, or a frequency."""

import math
import re
from contextlib import suppress
from functools import partial
from itertools import accumulate
from statistics import median

from taktline.formats.reading.doubts import Answer
from taktline.formats.tables.cells.arithmetic import is_share
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import NumberReader, capped_share, is_numeric, ratio
from taktline.formats.tables.cells.sheet import CellError, Row, shown
from taktline.formats.tables.cells.synonyms import SETTINGS
from taktline.formats.tables.columns.contents import ColumnContents
from taktline.formats.tables.columns.time_columns import USUAL_COUNT
from taktline.formats.tables.columns.time_names import header_kind, is_per_cent, looks_like_time
from taktline.formats.tables.layout.table import Table, answer

HIGHEST_COUNT = 100
"""From this value on, a column of counts may as well hold percentages or volumes."""

_TOTAL_IN_HEADER = re.compile(r"\b(?:of|von|sur|de|total)[ :=]+([0-9][0-9.,' ]*)[)\]]?$")


def take_shares(table: Table, contents: ColumnContents, has_total: bool) -> None:
    """Takes the columns of frequencies, proportions or volumes that the times do not contradict."""
    frequencies = [at for at in contents.free() if header_kind(table, at) == "frequency"]
    for column in {*frequencies, *table.ranks("proportion")} if table.has("duration") else ():
        if table.header.get(column) != "proportion" and not table.doubts:
            _check_against_times(table, contents, column)
    for column in [*table.taken.get("proportion", ()), *table.free()]:
        header = table.header.get(column, "")
        is_count = header_kind(table, column) == "frequency" and not is_per_cent(header)
        is_open = is_count and not has_total and "frequency" not in table.taken
        if is_open and not _stated_total(table, header, table.numbers("duration")):
            _take_frequency(table, contents, column)
    contents.take_numbers("proportion")
    if not table.has("proportion"):
        table.take("volume")
    if table.has("volume"):
        table.take("total_volume")


def _check_against_times(table: Table, contents: ColumnContents, column: int) -> None:
    """Leaves out a column that the times include already, or that is worked out from them."""
    time, label, figures = table.taken["duration"][0], table.label(column), contents.figures(column)
    times = contents.figures(time)
    field = "frequency" if header_kind(table, column) == "frequency" else "proportion"
    used = answer("to apply it all the same", **{field: [column]})
    if any(column in (contents.factors(time, at) or ()) for at in contents.free()):
        decision = f"{label} is left out, since {table.label(time)} is a product with it already."
    elif field == "proportion" and (
        is_share(figures, times) or is_share(figures, list(accumulate(times)))
    ):
        decision = f"{label} is left out, since it only gives each time as a share of a total."
        # The shares add up to one whole, or with a row for their total to two.
        if not any(abs(sum(figures) / whole - 1) < 0.03 for whole in (1, 2, 100, 200)):
            question = f"{label} rises in step with the times, so it may be worked out from them."
            table.ask(question, answer("to leave it out", ignore=[column]), used, columns=[column])
    else:
        return
    table.ignore([column])
    if not table.doubts:
        table.assume(decision, used, columns=[column])


def _take_frequency(table: Table, contents: ColumnContents, column: int) -> None:
    """Takes a column of counts. One that holds only shares is left to be the proportion."""
    cells = table.by_column([column])[column]
    counts = list(map(contents.reader(cells), cells))
    if capped_share(max(counts, default=0)) <= 1:
        return
    table.taken["frequency"] = [column]
    if column in table.taken.get("proportion", ()):
        table.taken["proportion"] = []
    time = (table.taken.get("duration") or [0])[0]
    is_worked_out = header_kind(table, time) == "standard" and any(
        at < time and looks_like_time(table, at) for at in contents.free()
    )
    if median(counts) >= USUAL_COUNT or max(counts) >= HIGHEST_COUNT:
        total = max(100, math.ceil(max(counts)))
        other = Answer(f"if they are shares of {total}", {"total_volume": total})
    elif is_worked_out and column < time:
        other = answer("if the standard time includes them", ignore=[column])
    else:
        table.note(f"{table.label(column)} is how often a task is done: 4 is four times its time.")
        return
    often = answer("if a task is done so many times on each unit", frequency=[column])
    question = f"{table.label(column)} holds numbers up to {max(counts):g}."
    table.ask(question, often, other, columns=[column])


class ShareReader:
    """Reads the column of proportions or of volumes, whichever the table has."""

    def __init__(self, table: Table, numbers: NumberReader, total: float | None) -> None:
        """`total` is the total volume that the user or the workbook's settings give."""
        self._table, self._numbers = table, numbers
        self._field = "volume" if table.has("volume") else "proportion"
        self._header = table.header.get((table.taken.get(self._field) or [-1])[0], "")
        self._total = total or _stated_total(table, self._header, numbers)
        bare = [_bare(numbers, cell) for cell in table.cells(self._field) if is_numeric(cell)]
        if self._field == "proportion" and capped_share(max(bare, default=0)) <= 1:
            self._total = table.hints.total_volume
        elif is_per_cent(self._header):
            self._total = 100
        if self._total and bare:
            table.note(f"a plain number in {shown(self._header)} is a share of {self._total:g}.")

    def read(self, row: Row) -> float | None:
        """The row's proportion, or None if it has none or a fault."""
        total = self._table.read(row, "total_volume", self._numbers.plain)
        share = self._table.read(row, self._field, partial(self._share, total))
        return share and capped_share(share)

    def _share(self, own_total: float | None, cell: str) -> float | None:
        if is_blank(cell):
            return None
        if not is_numeric(cell):
            return self._numbers.share(cell)
        number = self._numbers.plain(cell)
        total = self._total if own_total is None else own_total
        if total is not None:
            return ratio(number, total)
        if self._field == "volume" or capped_share(number) > 1:
            ignore = answer(ignore=self._table.taken[self._field]).flags
            raise CellError(
                f"holds {cell}, but of what total? Give --total-volume 100 for percentages, "
                f"--total-volume N for volumes out of N, or {ignore} if every unit needs the task."
            )
        return number


def _stated_total(table: Table, header: str, numbers: NumberReader) -> float | None:
    """The total volume in the header, in a title, or once in a column of its own."""
    stated = _TOTAL_IN_HEADER.findall(header.lower())
    for row in table.titles:
        name, _, value = ":".join(row.cells.values()).partition(":")
        if SETTINGS.rank("total_volume", name) is not None:
            stated.append(value.strip(": "))
    if len(totals := set(table.cells("total_volume"))) == 1:
        stated += totals
    return next((total for cell in stated if (total := _bare(numbers, cell))), None)


def _bare(numbers: NumberReader, cell: str) -> float:
    with suppress(CellError):
        return numbers.plain(cell)
    return 0
