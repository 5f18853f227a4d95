"""A task's proportion, from a share, a percentage, or a volume and its total."""

import re
from contextlib import suppress
from functools import partial

from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import NumberReader, capped_share, is_numeric, ratio
from taktline.formats.tables.cells.sheet import CellError, Row, shown
from taktline.formats.tables.cells.synonyms import SETTINGS
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.layout.table import Table

_PER_CENT = {"pct", "percent", "percentage", "prozent", "pourcentage", "porcentaje"}
_TOTAL_IN_HEADER = re.compile(r"\b(?:of|von|sur|de|total)[ :=]+([0-9][0-9.,' ]*)[)\]]?$")


class ShareReader:
    """Reads the column of proportions or of volumes, whichever the table has."""

    def __init__(self, table: Table, numbers: NumberReader, total: float | None) -> None:
        """`total` is the total volume that the user or the workbook's settings give."""
        self._table, self._numbers = table, numbers
        self._field = "volume" if table.has("volume") else "proportion"
        self._header = table.header.get((table.taken.get(self._field) or [-1])[0], "")
        self._total = total or stated_total(table, self._header, numbers)
        bare = [_bare(numbers, cell) for cell in table.cells(self._field) if is_numeric(cell)]
        if self._field == "proportion" and capped_share(max(bare, default=0)) <= 1:
            self._total = table.hints.total_volume
        elif is_per_cent(self._header):
            self._total = 100
        if self._total and bare:
            message = f"a plain number in {shown(self._header)} is a share of {self._total:g}."
            table.findings.note(table.sheet.place(), message)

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
        ignore = f"--column {shown('ignore=' + self._header)}"
        if self._field == "volume":
            raise CellError(
                f"holds the volume {cell}, but of what total? Give --total-volume N, "
                f"or {ignore} if every workpiece needs the task."
            )
        if capped_share(number) > 1:
            raise CellError(
                f"holds {cell}, but a proportion is from 0 to 1. Write {cell}%, or give "
                "--total-volume 100 for percentages, --total-volume N for volumes out of N, "
                f"or {ignore}."
            )
        return number


def is_per_cent(header: str) -> bool:
    """Whether the header says that its numbers are percentages."""
    return not _PER_CENT.isdisjoint(folded(header).split())


def stated_total(table: Table, header: str, numbers: NumberReader) -> float | None:
    """In the header, in a title such as `Total volume: 800`, or once in a column of its own."""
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
