"""A sheet of orders: its header, the columns with known names, and the rows that are orders."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.files.limits import require_at_most
from taktline.formats.reading.hints import IGNORE, Hints
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.order_words import ORDERS, mark
from taktline.formats.tables.cells.quoting import is_quoted
from taktline.formats.tables.cells.sheet import Row, Sheet, shown
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS, is_total
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.layout.header import LONGEST_LETTERS, ROWS_SEARCHED
from taktline.formats.tables.layout.sideways import turned
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.rows.footer import is_sign_off
from taktline.model.validation.orders import MOST_ORDERS

OWN_HEADER = ["id", "model", "options"]
"""How the sheets that Taktline writes begin."""
LABEL_PREFIX = "label: "
"""Before a label's name, it makes a header that is never taken for anything else."""
NAMEABLE = (*ORDERS.all_fields, "labels")
MOST_SKIPS_NOTED = 10
COUNTING = 3
"""The rank of the headers that only count the rows, such as No."""

_DIGIT = re.compile("[0-9]")
_EXPORT = Vocabulary(
    remark="(exported|printed|generated|created|extracted)* end(of*)? eof records? rows? count "
    "source (exportiert|gedruckt)* ende anzahl* seite exporte* imprime* fin exportado* impreso*"
)


def order_table(
    sheet: Sheet, hints: Hints, findings: Findings, nameable: Sequence[str] = NAMEABLE
) -> Table:
    """Upright, and with a column taken for each of the id, the model and the quantity."""
    # A letter to ignore is one of the task table.
    ignored = [name for name in hints.headers(IGNORE) or () if len(name) > LONGEST_LETTERS]
    hints = replace(hints, columns={**(hints.columns or {}), IGNORE: ignored})
    named = {name.casefold() for field in nameable for name in hints.headers(field) or ()}
    if (upright := _upright(sheet, named)) is not sheet:
        findings.note(sheet.place(), "the orders run across, so each column is read as a row.")
    table = Table(
        upright, ORDERS, hints, findings, nameable=nameable, located=_find_header(upright, named)
    )
    own = [at for at in table.free() if table.header.get(at, "").startswith(LABEL_PREFIX)]
    table.taken["labels"] = [*table.taken.get("labels", ()), *own]
    table.take("model")
    table.take("quantity")
    _take_id(table)
    return table


def is_own(table: Table) -> bool:
    """Whether Taktline wrote the table, so that each row is an order however odd its id."""
    return list(table.header.values())[: len(OWN_HEADER)] == OWN_HEADER


def keep_orders(table: Table, *, trusted: bool, known: Collection[str] = ()) -> None:
    """Leaves out totals, repeated headers and, unless the rows are `trusted`, remarks.

    A row with a `known` id stays.
    """
    reasons = dict(_other_rows(table, trusted, known))
    for row in [row for row in table.rows if row.number in reasons][:MOST_SKIPS_NOTED]:
        table.skip(row, reasons[row.number])
    if (more := len(reasons) - MOST_SKIPS_NOTED) > 0:
        table.findings.note(table.sheet.place(), f"skipped {more:,} more such rows.")
    table.rows = [row for row in table.rows if row.number not in reasons]
    require_at_most(MOST_ORDERS, len(table.rows), "orders", table.sheet.place())
    for row in table.rows:
        if _is_unsplit(table, row):
            message = f"it is not clear which column each word of {shown(row.cells[0])} is in."
            advice = "Line the cells up below their headers, or save the table as CSV."
            raise refusal(f"{message} {advice}", table.sheet.place(row))


def _count_names(cells: Sequence[str], named: set[str]) -> int:
    """`No` may head the first column. Elsewhere it is an answer, and `Model:` is a title."""
    if all(mark(cell) is not None for cell in cells):
        return 0
    meanings = {
        cell.casefold() if cell.casefold() in named else next(iter(ORDERS.fields(cell)), "")
        for at, cell in enumerate(cells)
        if not cell.endswith(":") and not (at and mark(cell) is not None)
        if len(cell) > 1 and not (cell.casefold() in named and is_numeric(cell))
    }
    return len(meanings - {""})


def _find_header(sheet: Sheet, named: set[str]) -> tuple[int, bool]:
    """The row with the most names, unless a row far wider has any. A title may have one too."""
    rows = [list(row.cells.values()) for row in sheet.rows[:ROWS_SEARCHED]]
    if not rows or rows[0][: len(OWN_HEADER)] == OWN_HEADER:
        return 0, bool(rows)
    counts = [_count_names(cells, named) for cells in rows]
    if any(counts):
        widest = max(len(cells) for cells, count in zip(rows, counts, strict=True) if count)
        ranking = [
            (count * (2 * len(cells) > widest), len(cells))
            for cells, count in zip(rows, counts, strict=True)
        ]
        return ranking.index(max(ranking)), True
    start = next((at for at, cells in enumerate(rows) if len(cells) > 1), 0)
    first, *below = sheet.rows[start:]
    recurs = any(row.cells.get(at) == cell for row in below for at, cell in first.cells.items())
    return start, not recurs and not _DIGIT.search(rows[start][0])


def _upright(sheet: Sheet, named: set[str]) -> Sheet:
    """Turned, if its first column has more names than any row."""
    rows = [row for row in sheet.rows[: ROWS_SEARCHED + 1] if len(row.cells) > 1]
    if not 1 < len(rows) <= ROWS_SEARCHED or len(sheet.rows) > ROWS_SEARCHED:
        return sheet
    first = min(min(row.cells) for row in rows)
    across = max(_count_names(list(row.cells.values()), named) for row in rows)
    down = _count_names([row.cells[first] for row in rows if first in row.cells], named)
    return turned(sheet, rows, first) if down > across == 1 else sheet


def _take_id(table: Table) -> None:
    """Of a VIN and an order number, the one that tells the rows apart."""
    ranks = {at: rank for at, rank in table.ranks("order").items() if at in table.filled}
    if "order" in table.taken or not ranks:
        return
    ranks = {at: rank for at, rank in ranks.items() if rank < COUNTING} or ranks
    cells = table.by_column(ranks)
    distinct = {at: sum(not is_blank(cell) for cell in set(cells[at])) for at in ranks}
    # The cells of a footer must not decide.
    full = len([row for row in table.rows if row.cells.keys() & ranks and len(row.cells) > 1])
    table.taken["order"] = [min(ranks, key=lambda at: (-min(distinct[at], full), ranks[at], at))]


def _other_rows(table: Table, trusted: bool, known: Collection[str]) -> Iterator[tuple[int, str]]:
    rows = table.rows
    shapes = [_shape(table, row) for row in rows]
    usual = {shape for shape, count in Counter(shapes).items() if 2 * count > len(rows)}
    usual.update(shapes[:1] if rows and len(rows[0].cells) > 1 else ())
    models = Counter(table.cells("model"))
    below = True
    for index in reversed(range(len(rows))):
        row = rows[index]
        first = next(iter(row.cells.values()))
        name, model = table.cell(row, "order"), table.cell(row, "model")
        if row.cells == table.header and not trusted:
            yield row.number, "the header again"
        elif name in known:
            below = False
        elif _is_total(first, bool(name and model)):
            yield row.number, "a total"
        elif trusted or is_quoted(first) or models[model] > 1:
            below = False
        elif below and table.has("order") and not name and _holds_sums(row):
            yield row.number, "a total"
        elif shapes[index] not in usual and _is_remark(table, index, below):
            yield row.number, "below the table" if below else "a remark"
        else:
            below = False


def _is_total(first: str, is_complete: bool) -> bool:
    """A row with an id and a model is a total only under the plainest of names."""
    if first[-1].isdigit() and first.isalnum():  # Nearly every id, and quickly told.
        return False
    if is_quoted(first):
        return False
    if is_complete:
        return SUMMARY_ROWS.rank("total", first) == 0
    return is_total(first) or first.casefold().endswith((" total", " ergebnis"))


def _holds_sums(row: Row) -> bool:
    cells = row.cells.values()
    return all(map(is_numeric, cells)) and any(mark(cell) is None for cell in cells)


def _is_remark(table: Table, index: int, below: bool) -> bool:
    """For a row that does not begin as the others do."""
    row = table.rows[index]
    first = next(iter(row.cells.values()))
    if is_sign_off(first) or _EXPORT.fields(first):
        return below or len(row.cells) == 1
    if _is_unsplit(table, row):
        return below
    if len(row.cells) == 1:
        return " " in first and min(row.cells) == min(table.filled) and len(table.filled) > 1
    # Below a table with spaces, the words of a sentence fall into its columns.
    is_apart = table.sheet.separator == " " or row.number > table.rows[index - 1].number + 1
    return below and is_apart and " " in first and not table.cell(row, "quantity").isdecimal()


def _is_unsplit(table: Table, row: Row) -> bool:
    return table.sheet.separator == " " and row.width == 1 < len(table.header)


def _shape(table: Table, row: Row) -> tuple[bool, bool, bool]:
    """Of the row's first word: whether it has only digits, or has any, and whether more follow."""
    word, _, rest = next(iter(row.cells.values())).partition(" ")
    has_digit = word[:1].isalnum() and _DIGIT.search(word) is not None
    return word.isdecimal(), has_digit, bool(rest) and not _is_unsplit(table, row)
