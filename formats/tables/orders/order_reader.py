"""Makes an order of each row of a table."""

from collections.abc import Callable
from functools import lru_cache
from itertools import groupby, pairwise

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.names import NameLookup, id_reader, is_blank
from taktline.formats.tables.cells.order_words import ORDERS
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.cells.sheet import CellError, Row, Sheet, letter, shown
from taktline.formats.tables.layout.table import answer
from taktline.formats.tables.orders.conditions import asked_names
from taktline.formats.tables.orders.option_columns import OptionColumns
from taktline.formats.tables.orders.order_rows import keep_orders
from taktline.formats.tables.orders.order_table import (
    LABEL_PREFIX,
    NAMEABLE,
    RUNS_ACROSS,
    is_own,
    order_table,
    turned_chart,
)
from taktline.model.wording import counted
from taktline.v1.line_pb2 import Line, Order

MOST_FAULTS = 100
"""An export makes the same slip in thousands of rows."""
VIN_LENGTH = 17
"""A row with a vehicle identification number is one vehicle."""


class OrderReader:
    """The reader knows the orders' models at once. Their options wait for the line's conditions."""

    def __init__(self, sheet: Sheet, line: Line, hints: Hints, field: str = "orders") -> None:
        """The orders of the field `launched` need no ids, and `--column` does not speak of them."""
        self._sheet, self._hints, self._field = sheet, hints, field
        self._launched = field == "launched"
        self._listed_models = [] if self._launched else [model.id for model in line.models]
        self._open(sheet)

    def _open(self, sheet: Sheet) -> None:
        """The table keeps its notes to itself, until the conditions confirm which way it runs."""
        nameable, listed = () if self._launched else NAMEABLE, self._listed_models
        self.table = table = order_table(sheet, self._hints, Findings(), nameable)
        keep_orders(table, trusted=is_own(table))
        read_model = NameLookup(listed).one if listed else id_reader(table.cells("model"))
        self._model = lru_cache(None, typed=True)(_unless_blank(read_model))
        models = map(self._tried_model, table.cells("model"))
        self.models = list(dict.fromkeys(filter(None, models)))

    def read(self, parsed: ParsedLine) -> None:
        """Puts the table's orders in a line that has its conditions, in place of any it had."""
        asked = asked_names(parsed.line)
        is_open = not (is_own(self.table) or self._hints.headers("order"))
        if is_open and (chart := turned_chart(self._sheet, asked)):
            parsed.note(chart.place(), RUNS_ACROSS)
            self._open(chart)
        table = self.table
        parsed.notes += table.findings.notes
        table.findings = parsed
        options = OptionColumns(table, asked, self.models)
        self._require_header()
        self._doubt_counts()
        table.settle()
        table.report_columns()
        numbers, read_id = table.numbers("quantity"), _unless_blank(id_reader(table.cells("order")))
        count = lru_cache(None, typed=True)(numbers.count)
        labels = {at: _label_name(table.header.get(at, letter(at))) for at in table.taken["labels"]}
        for column, name in labels.items():
            if list(labels.values()).count(name) > 1:
                labels[column] = f"{name} ({letter(column)})"
        orders, faults = getattr(parsed.line, self._field), len(parsed.faults)
        if orders:
            parsed.note("", "--orders replaces the file's orders.")
            del orders[:]
        parsed.locators[self._field] = self._place
        for row in table.rows:
            orders.add(
                id=table.read(row, "order", read_id) or "",
                model=table.read(row, "model", self._model) or "",
                options=options.read(row),
                quantity=table.read(row, "quantity", count),
                labels={labels[at]: unquoted(c) for at, c in row.cells.items() if at in labels},
            )
            if len(parsed.faults) > faults + MOST_FAULTS:
                raise refusal("the rows below this one were not read.", table.sheet.place(row))
        if not self._launched:
            self._number(orders)
            self._require_unique(orders)

    def _place(self, index: int | None, field: str) -> str:
        """The place of an order's field, or without an index that of the table."""
        table = self.table
        if index is None:
            return table.sheet.place()
        columns = table.columns("order" if field == "id" else field)
        return table.sheet.place(table.rows[index], table.labels(columns) * (len(columns) == 1))

    def _tried_model(self, cell: str) -> str:
        try:
            return self._model(cell)
        except CellError:  # It is reported with its row.
            return ""

    def _require_header(self) -> None:
        """Where no header is known, the ids are in the only column that tells the rows apart."""
        table = self.table
        has_lists = any(ORDERS.rank("options", cell) is not None for cell in table.header.values())
        is_named = "order" in table.taken or self._hints.headers("options")
        has_counts = table.has("quantity") and not self._hints.headers("quantity")
        if has_lists or is_named or has_counts or table.has("model"):
            return
        others = table.by_column(set(table.taken["labels"]).difference(table.taken["options"]))
        distinct = [at for at, cells in others.items() if len(set(cells)) == len(table.rows)]
        unique = [at for at in distinct if not _are_counts(others[at])]
        if len(unique) == 1 and table.has("options"):
            table.taken["order"] = unique
            table.taken["labels"].remove(unique[0])
        elif not table.has("quantity"):
            name = letter(min(unique or distinct or [0]))
            raise refusal(
                f"no column of the orders is known. {table.headers()} Name them with --column "
                f"order={name}, and likewise model, quantity and options. Without ids, give "
                "--column order=.",
                table.place,
            )

    def _doubt_counts(self) -> None:
        """Asks about small numbers under an unknown header, or quantities would be lost."""
        table = self.table
        if "quantity" in table.taken or is_own(table):
            return
        is_of_vins = {len(cell) for cell in table.cells("order")} == {VIN_LENGTH}
        below = table.sheet.rows[len(table.titles) :]
        totals = [row.cells for row in below if row.number in table.skipped]
        others = set(table.taken["labels"]).difference(table.taken["options"])
        for column, cells in table.by_column(others).items():
            label, counts = table.label(column), answer("if it says how many", quantity=[column])
            single = answer("if each row is one workpiece", quantity=[])
            if all(map(str.isdecimal, cells)) and any(
                t.get(column, "").isdecimal() for t in totals
            ):
                table.ask(f"a total adds up {label}.", counts, single)
            elif 2 * len(cells) >= len(table.rows) and _are_counts(cells):
                if is_of_vins or _come_in_runs(cells):
                    table.assume(f"{label} is kept as a label.", counts)
                else:
                    table.ask(f"{label} may hold quantities.", counts, single)

    def _number(self, orders: list[Order]) -> None:
        table = self.table
        if not table.has("order"):
            for number, order in enumerate(orders, 1):
                order.id = str(number)
            message = "no column holds ids, so the orders are numbered from 1."
            table.note(f"{message} --column order=HEADER names one.")
            return
        pairs = zip(table.rows, orders, strict=True)
        nameless = [(row, order) for row, order in pairs if not order.id]
        for row, order in nameless:
            order.id = f"row {row.number}"
            if self.models and not table.cell(row, "model") and is_blank(table.cell(row, "order")):
                table.fault(row, "it has neither an id nor a model. Give each order one row.")
        if blank := [row for row, _ in nameless if is_blank(table.cell(row, "order"))]:
            found = f"found {counted(len(blank), 'order')} without an id."
            table.note(
                f'{found} Each is named after its row, as "row {blank[0].number}".', blank[0]
            )

    def _require_unique(self, orders: list[Order]) -> None:
        table = self.table
        first: dict[str, Row] = {}
        repeats = [
            index
            for index, (row, order) in enumerate(zip(table.rows, orders, strict=True))
            if first.setdefault(order.id, row) is not row
        ]
        if repeats:
            name = orders[repeats[0]].id
            more = f", and {len(repeats) - 1:,} more rows repeat an id" * (len(repeats) > 1)
            raise refusal(
                f"row {first[name].number} has the id {shown(name)} too{more}. Give each order one "
                "row, with a quantity for like ones. --column order=HEADER takes the ids from "
                "another column, and --column order= numbers the rows.",
                self._place(repeats[0], "id"),
            )


def _are_counts(cells: list[str]) -> bool:
    """Whether the cells are small numbers that do not just count the rows."""
    are_small = all(cell.isdecimal() and len(cell) < 4 for cell in cells)
    return are_small and any(int(b) - int(a) not in (1, 10) for a, b in pairwise(cells))


def _come_in_runs(cells: list[str]) -> bool:
    """Whether the numbers repeat as weeks and batches of paint do. Quantities are often 1."""
    if all(int(b) - int(a) in (0, 1) for a, b in pairwise(cells)) and cells[0] != "1":
        return True
    runs = [len(list(run)) for _, run in groupby(cells)]
    return 2 * runs.count(1) < len(runs) and 2 * cells.count("1") < len(cells)


def _unless_blank(reader: Callable[[str], str]) -> Callable[[str], str]:
    return lambda cell: "" if is_blank(cell) else reader(cell)


def _label_name(header: str) -> str:
    return unquoted(header.removeprefix(LABEL_PREFIX))
