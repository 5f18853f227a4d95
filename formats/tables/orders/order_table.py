"""A sheet of orders: which way it runs, its header, and the columns with known names."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import dropwhile

from taktline.formats.files.findings import Findings
from taktline.formats.files.limits import MOST_COLUMNS
from taktline.formats.reading.hints import IGNORE, Hints
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.order_words import ORDERS, mark
from taktline.formats.tables.cells.sheet import Row, Sheet
from taktline.formats.tables.layout.header import LONGEST_LETTERS, ROWS_SEARCHED
from taktline.formats.tables.layout.sideways import turned
from taktline.formats.tables.layout.table import Table

OWN_HEADER = ["id", "model", "options"]
"""The sheets that Taktline writes begin with these headers."""
LABEL_PREFIX = "label: "
"""A header with this before a label's name is never taken for anything else."""
NAMEABLE = (*ORDERS.all_fields, "labels")
RUNS_ACROSS = "the orders run across, so each column is read as a row."
COUNTING = 3
"""The rank of the headers that only count the rows, such as No."""


def order_table(
    sheet: Sheet, hints: Hints, findings: Findings, nameable: Sequence[str] = NAMEABLE
) -> Table:
    """The sheet as an upright table, with columns taken for the id, the model and the quantity."""
    # A letter to ignore is one of the task table.
    ignored = [name for name in hints.headers(IGNORE) or () if len(name) > LONGEST_LETTERS]
    hints = replace(hints, columns={**(hints.columns or {}), IGNORE: ignored})
    named = {name.casefold() for field in nameable for name in hints.headers(field) or ()}
    if (upright := _upright(sheet, named)) is not sheet:
        findings.note(sheet.place(), RUNS_ACROSS)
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


def turned_chart(sheet: Sheet, asked: Collection[str]) -> Sheet | None:
    """The upright form of a chart with a row for each option, and a column for each order.

    Such a chart has the names that the conditions ask for down one column and nowhere else, with
    marks beside them.
    """
    names = {name.casefold() for name in asked}
    rows = sheet.rows[:MOST_COLUMNS]
    named = [
        (at, row)
        for row in rows
        for at, cell in row.cells.items()
        if cell.casefold() in names and not _is_model(row.cells[min(row.cells)])
    ]
    if len(columns := {at for at, _ in named}) != 1:
        return None
    side, options = columns.pop(), [row for _, row in named]
    above = rows[: rows.index(options[0])]
    top = max(above, key=lambda row: sum(at > side for at in row.cells), default=Row(0, {}))
    beside = {at: [row.cells.get(at, "") for row in options] for at in top.cells if at > side}
    ids = {at: top.cells[at] for at in _without_descriptions(beside)}
    marked = [beside[at] for at in ids if not any(map(_is_count, beside[at]))]
    marks = {cell for cells in marked for cell in cells}
    are_marks = any(marks) and (len(marks) <= 2 or None not in map(mark, marks))
    if len(marked) < 2 or not are_marks or _is_list(top, options, side):
        return None
    below = sheet.rows[sheet.rows.index(top) + 1 :]
    kept = (
        Row(row.number, {at: cell for at, cell in row.cells.items() if at in ids or at == side})
        for row in below
    )
    heading = Row(top.number, {side: "order", **ids})
    chart = replace(sheet, rows=[heading, *(row for row in kept if row.cells)])
    return turned(chart, chart.rows, side)


def _without_descriptions(columns: dict[int, list[str]]) -> list[int]:
    """The columns of a chart, from the first that has more than text which stands nowhere else."""
    counts = Counter(cell for cells in columns.values() for cell in cells)

    def describes(at: int) -> bool:
        return all(counts[cell] == 1 and mark(cell) is None for cell in columns[at])

    return list(dropwhile(describes, columns))


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and mark(cell) is None


def _is_list(top: Row, rows: list[Row], side: int) -> bool:
    """Whether the rows are orders with one option each, by a known header or a name that recurs."""
    others = [cell for row in (top, rows[0]) for at, cell in row.cells.items() if at != side]
    headers = [cell for cell in others if ORDERS.rank("order", cell) != COUNTING]
    recurs = len({row.cells[side] for row in rows}) < len(rows)
    return recurs or _is_model(top.cells.get(side, "")) or any(map(ORDERS.fields, headers))


def _is_model(header: str) -> bool:
    return ORDERS.rank("model", header) is not None


def _count_names(cells: Sequence[str], named: set[str]) -> int:
    """The number of known headers. `No` is one only in the first column, and `Model:` never."""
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
    """The header has the most known names, unless a far wider row has any: a title may too."""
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
    return start, not recurs and not any(map(str.isdigit, rows[start][0]))


def _upright(sheet: Sheet, named: set[str]) -> Sheet:
    """The sheet, turned if its first column has more known headers than any row."""
    rows = [row for row in sheet.rows[: ROWS_SEARCHED + 1] if len(row.cells) > 1]
    if not 1 < len(rows) <= ROWS_SEARCHED or len(sheet.rows) > ROWS_SEARCHED:
        return sheet
    first = min(min(row.cells) for row in rows)
    across = max(_count_names(list(row.cells.values()), named) for row in rows)
    down = _count_names([row.cells[first] for row in rows if first in row.cells], named)
    return turned(sheet, rows, first) if down > across == 1 else sheet


def _take_id(table: Table) -> None:
    """Takes the column of ids that best tells the rows apart, such as a VIN or an order number."""
    ranks = {at: rank for at, rank in table.ranks("order").items() if at in table.filled}
    if "order" in table.taken or not ranks:
        return
    ranks = {at: rank for at, rank in ranks.items() if rank < COUNTING} or ranks
    cells = table.by_column(ranks)
    distinct = {at: sum(not is_blank(cell) for cell in set(cells[at])) for at in ranks}
    # The cells of a footer must not decide.
    full = len([row for row in table.rows if row.cells.keys() & ranks and len(row.cells) > 1])
    table.taken["order"] = [min(ranks, key=lambda at: (-min(distinct[at], full), ranks[at], at))]
