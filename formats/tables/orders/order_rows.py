"""Tells the orders of a table from its totals, its repeated headers and its remarks."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import require_at_most
from taktline.formats.tables.cells.arithmetic import sum_rows
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.order_words import mark
from taktline.formats.tables.cells.quoting import is_quoted
from taktline.formats.tables.cells.sheet import Row, shown
from taktline.formats.tables.cells.synonyms import SUMMARY_ROWS, is_total
from taktline.formats.tables.cells.vocabulary import Vocabulary
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.rows.footer import is_sign_off
from taktline.model.validation.orders import MOST_ORDERS

MOST_SKIPS_NOTED = 10

_DIGIT = re.compile("[0-9]")
_WHOLE = re.compile(r"([0-9]{1,9}(?:[ .,'][0-9]{3})?)(?:[.,]0{1,2})?")
_EXPORT = Vocabulary(
    remark="(exported|printed|generated|created|extracted)* end(of*)? eof records? rows? count "
    "source (exportiert|gedruckt)* ende anzahl* seite exporte* imprime* fin exportado* impreso*"
)


def keep_orders(table: Table, *, trusted: bool, known: Collection[str] = ()) -> None:
    """Leaves out totals, repeated headers and, unless the rows are `trusted`, remarks.

    A row with a `known` id stays.
    """
    _leave_out(table, dict(_other_rows(table, trusted, known)))
    if not trusted:
        _leave_out_sums(table, known)
    require_at_most(MOST_ORDERS, len(table.rows), "orders", table.sheet.place())
    for row in table.rows:
        if _is_unsplit(table, row):
            message = f"it is not clear which column each word of {shown(row.cells[0])} is in."
            advice = "Line the cells up below their headers, or save the table as CSV."
            raise refusal(f"{message} {advice}", table.sheet.place(row))


def _leave_out(table: Table, reasons: dict[int, str]) -> None:
    for row in [row for row in table.rows if row.number in reasons][:MOST_SKIPS_NOTED]:
        table.skip(row, reasons[row.number])
    if (more := len(reasons) - MOST_SKIPS_NOTED) > 0:
        table.note(f"skipped {more:,} more such rows.")
    table.rows = [row for row in table.rows if row.number not in reasons]


def _other_rows(table: Table, trusted: bool, known: Collection[str]) -> Iterator[tuple[int, str]]:
    """The number of each row that its first cell shows to be no order, and what it is."""
    models, odd, below = Counter(table.cells("model")), _odd_rows(table), True
    for index, row in reversed(list(enumerate(table.rows))):
        first = next(iter(row.cells.values()))
        name, model = table.cell(row, "order"), table.cell(row, "model")
        if row.cells == table.header and not trusted:
            yield row.number, "the header again"
        elif name in known or is_quoted(first):
            below = False
        elif _is_total(first, bool(name and model)):
            yield row.number, "a total"
        elif trusted or models[model] > 1:
            below = False
        elif below and table.has("order") and not name and _holds_sums(row):
            yield row.number, "a total"
        elif len(row.cells) == 1 < len(table.filled) and _EXPORT.fields(first):
            yield row.number, "a remark"
        elif index in odd and _is_remark(table, index, below):
            yield row.number, "below the table" if below else "a remark"
        else:
            below = False


def _leave_out_sums(table: Table, known: Collection[str]) -> None:
    """Leaves out the rows that add up their neighbours.

    Quantities are small, and add up by chance. So such a row must hold nothing but a name and
    figures, and show two more signs. With fewer, the user is asked.
    """
    rows, odd = table.rows, _odd_rows(table)
    has_models = 2 * len(list(table.cells("model"))) > len(rows)
    signs = {}
    for at, row in enumerate(rows):
        lacks_model = has_models and is_blank(table.cell(row, "model"))
        is_word_at_end = at in (0, len(rows) - 1) and not _shape(table, row)[1]
        is_suspect = at in odd or ((lacks_model or is_word_at_end) and _is_bare(row))
        if is_suspect and table.cell(row, "order") not in known:
            signs[at] = lacks_model + (at in odd)
    columns = {c for at in signs for c, cell in rows[at].cells.items() if _WHOLE.fullmatch(cell)}
    counts = {c: [_count(row.cells.get(c, "")) for row in rows] for c in columns}
    for column in columns.difference(table.columns("quantity")):
        if column in table.columns("order") or _is_numbering(counts[column]):
            del counts[column]
    labels = Counter(_label(rows[at]) for at in signs)
    subtotals = {at for at in signs if signs[at] > 1 and labels[_label(rows[at])] > 1}
    spans = defaultdict[int, dict[int, range]](dict)
    for column, figures in counts.items():
        for at, span in sum_rows(figures, signs.__contains__, subtotals).items():
            spans[at][column] = span
    doubtful = [
        at
        for at, found in spans.items()
        if signs[at] + (len(found) > 1) + (max(map(len, found.values())) > 2) < 2
        or not _is_bare(rows[at])
    ]
    for at in doubtful if spans else _totals_of_ones(rows, counts, signs):
        raise refusal(
            f"{shown(' '.join(rows[at].cells.values()))} is the sum of the rows beside it. "
            "If it is a total, delete it. If it is an order, give it a model or an option, "
            "and an id like the others.",
            table.sheet.place(rows[at]),
        )
    reasons = {rows[at].number: "the sum of the rows beside it" for at in spans}
    below = range(max(spans, default=0) + 1, len(rows))
    if max(spans, default=0) and odd.issuperset(below):
        remarks = (rows[at] for at in below if not table.cell(rows[at], "quantity"))
        reasons |= {row.number: "below the total" for row in remarks}
    _leave_out(table, reasons)


def _label(row: Row) -> str:
    return next(iter(row.cells.values())).partition(" ")[0]


def _totals_of_ones(
    rows: list[Row], counts: dict[int, list[int]], suspects: Iterable[int]
) -> Iterator[int]:
    """The rows whose every figure is the sum of its column, though that has only one term."""
    sums = {column: sum(figures) for column, figures in counts.items()}
    for at in suspects if len(rows) > 2 else ():
        own = [c for c in counts if _WHOLE.fullmatch(rows[at].cells.get(c, ""))]
        if any(map(sums.get, own)) and all(2 * counts[c][at] == sums[c] for c in own):
            yield at


def _is_numbering(counts: list[int]) -> bool:
    """Whether the figures only number the rows, where 3 follows 1 and 2 without being their sum."""
    return all(count == counts[0] * at for at, count in enumerate(counts, 1) if count)


def _is_bare(row: Row) -> bool:
    """Whether the row has nothing but figures, beside its name."""
    return sum(not (is_blank(cell) or _WHOLE.fullmatch(cell)) for cell in row.cells.values()) < 2


def _count(cell: str) -> int:
    """What a cell adds to the total of its column: its number, or 1 for a mark or a name."""
    if whole := _WHOLE.fullmatch(cell):
        return int("".join(_DIGIT.findall(whole[1])))
    return mark(cell) is not False


def _odd_rows(table: Table) -> set[int]:
    """The indices of the rows whose names are not shaped as most are."""
    shapes = [_shape(table, row) for row in table.rows]
    usual = {shape for shape, count in Counter(shapes).items() if 2 * count > len(shapes)}
    if not usual and shapes and len(table.rows[0].cells) > 1:
        usual.add(shapes[0])
    return {at for at, shape in enumerate(shapes) if shape not in usual}


def _shape(table: Table, row: Row) -> tuple[bool, bool, bool]:
    """Whether the name's first word has only digits, whether it has any, and if more follow."""
    first = next(iter(row.cells.values()))
    name = table.cell(row, "order") if first.isdecimal() else ""
    word, _, rest = (name or first).partition(" ")
    has_digit = word[:1].isalnum() and _DIGIT.search(word) is not None
    return word.isdecimal(), has_digit, bool(rest) and not _is_unsplit(table, row)


def _is_total(first: str, is_complete: bool) -> bool:
    """A row with an id and a model is a total only under the plainest of names."""
    if first[-1].isdigit() and first.isalnum():  # Nearly every id, and quickly told.
        return False
    if is_complete:
        return SUMMARY_ROWS.rank("total", first) == 0
    return is_total(first) or first.casefold().endswith((" total", " ergebnis"))


def _holds_sums(row: Row) -> bool:
    cells = row.cells.values()
    return all(map(is_numeric, cells)) and any(mark(cell) is None for cell in cells)


def _is_remark(table: Table, index: int, below: bool) -> bool:
    """Whether a row with an odd name is a remark."""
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
