"""A column that says how many times a task is done on each unit."""

import re
from contextlib import suppress
from statistics import median

from taktline.formats.files.findings import refusal
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import NumberReader, capped_share
from taktline.formats.tables.cells.sheet import CellError, letter, shown
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.columns.shares import is_per_cent, stated_total
from taktline.formats.tables.columns.time_columns import is_standard_beside_raw
from taktline.formats.tables.layout.table import Table

USUAL_COUNT, HIGHEST_COUNT = 20, 100
"""From this median, or this highest value, a column may as well hold percentages or volumes."""

_HEADERS = Vocabulary(
    frequency="freq(uency|uence|uenz|uenza|uencia)?(per(unit|piece|cycle))? frecuencia haufigkeit "
    "repetitions? repeats timesper(unit|piece|cycle) wiederholungen repeticiones"
)
_TIMES_SIGN = re.compile(r"^[x\xd7] ?| ?[x\xd7]$", re.IGNORECASE)


def take_frequency(table: Table, has_total: bool) -> None:
    """Takes a column of counts. One that holds only shares is left to be the proportion."""
    if "frequency" in table.taken:
        return
    requested = table.taken.get("proportion", [])
    for column in [*requested, *table.free()]:
        header = table.header.get(column, "")
        if not _HEADERS.fields(header) or is_per_cent(header):
            continue
        counts = _counts(table, column)
        total = has_total or stated_total(table, header, table.numbers("duration"))
        if total or max(counts, default=0) <= 1:
            continue
        name = letter(column)
        if median(counts) >= USUAL_COUNT or max(counts) >= HIGHEST_COUNT:
            alternative = (
                f"--total-volume {100 if max(counts) <= 100 else 'N'} if they are shares of it"
            )
        elif is_standard_beside_raw(table) and column < table.taken["duration"][0]:
            alternative = f"--column ignore={name} if the standard time includes them"
        else:
            table.taken["frequency"] = [column]
            if column in requested:
                table.taken["proportion"] = []
            return
        raise refusal(
            f"{table.label(column)} holds numbers up to {max(counts):g}. Give --column "
            f"frequency={name} if a task is done so many times on each unit, or {alternative}.",
            table.place,
        )


def read_frequency(numbers: NumberReader, cell: str) -> float | None:
    """4, 4x, or for a task that only some units need, 0.25, 25% or 1/4."""
    if is_blank(cell):
        return None
    count = numbers.share(_TIMES_SIGN.sub("", cell) if type(cell) is str else cell)
    if not 0 <= count < 1e9:
        raise CellError(f"holds {shown(cell)}, which is not how often a task is done on a unit.")
    return capped_share(count)


def _counts(table: Table, column: int) -> list[float]:
    cells = table.by_column([column])[column]
    numbers, counts = NumberReader(cells, table.sheet.separator, table.hints), []
    for cell in cells:
        with suppress(CellError):
            counts.append(read_frequency(numbers, cell) or 0)
    return counts
