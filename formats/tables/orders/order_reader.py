"""Makes an order of each row of a table."""

from collections.abc import Callable, Collection
from functools import lru_cache

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.cells.names import NameLookup, id_reader, is_blank
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.cells.sheet import CellError, Row, Sheet, letter, shown
from taktline.formats.tables.orders.option_columns import OptionColumns
from taktline.formats.tables.orders.order_table import (
    LABEL_PREFIX,
    NAMEABLE,
    is_own,
    keep_orders,
    order_table,
)
from taktline.model.wording import counted
from taktline.v1.line_pb2 import Line, Order

MOST_FAULTS = 100
"""An export makes the same slip in thousands of rows."""


class OrderReader:
    """Knows the orders' models at once. Their options wait for the line's conditions."""

    def __init__(
        self, sheet: Sheet, line: Line, hints: Hints, findings: Findings, *, launched: bool = False
    ) -> None:
        """The `launched` orders need no ids, and `--column` does not speak of them."""
        self._launched = launched
        self._table = table = order_table(sheet, hints, findings, () if launched else NAMEABLE)
        keep_orders(table, trusted=is_own(table))
        listed = [] if launched else [model.id for model in line.models]
        read_model = NameLookup(listed).one if listed else id_reader(table.cells("model"))
        self._model = lru_cache(None, typed=True)(_unless_blank(read_model))
        self.models = list(
            dict.fromkeys(filter(None, map(self._tried_model, table.cells("model"))))
        )

    @property
    def is_empty(self) -> bool:
        """Whether the table has no orders."""
        return not self._table.rows

    def read(self, asked: Collection[str]) -> list[Order]:
        """`asked` are the names in the line's conditions."""
        table, findings = self._table, self._table.findings
        self._require_header()
        options = OptionColumns(table, asked, self.models)
        table.report_columns()
        self._note_unused_counts()
        numbers, read_id = table.numbers("quantity"), _unless_blank(id_reader(table.cells("order")))
        count = lru_cache(None, typed=True)(numbers.count)
        labels = {at: _label_name(table.header.get(at, letter(at))) for at in table.taken["labels"]}
        for column, name in labels.items():
            if list(labels.values()).count(name) > 1:
                labels[column] = f"{name} ({letter(column)})"
        orders, faults = [], len(findings.faults)
        for row in table.rows:
            order = Order(
                id=table.read(row, "order", read_id) or "",
                model=table.read(row, "model", self._model) or "",
                options=options.read(row),
                quantity=table.read(row, "quantity", count),
                labels={labels[at]: unquoted(c) for at, c in row.cells.items() if at in labels},
            )
            orders.append(order)
            if len(findings.faults) > faults + MOST_FAULTS:
                raise refusal("the rows below this one were not read.", table.sheet.place(row))
        if not self._launched:
            self._number(orders)
            self._require_unique(orders)
        return orders

    def place(self, index: int | None, field: str) -> str:
        """That of an order's field, or of the table."""
        table = self._table
        if index is None:
            return table.sheet.place()
        place = table.sheet.place(table.rows[index])
        columns = table.taken.get("order" if field == "id" else field, [])
        if len(columns) != 1:
            return place
        return f"{place}, column {table.label(columns[0]).removeprefix('column ')}"

    def _tried_model(self, cell: str) -> str:
        try:
            return self._model(cell)
        except CellError:  # It is reported with its row.
            return ""

    def _require_header(self) -> None:
        table = self._table
        is_known = any(table.has(field) for field in ("order", "model", "quantity", "options"))
        if not (
            is_known or table.ranks("options") or table.taken.get("order") == [] or is_own(table)
        ):
            name = "HEADER" if table.heading else "A"
            raise refusal(
                f"no column of the orders is known. {table.headers()} Name them with --column "
                f"order={name}, and likewise model, quantity and options. Without ids, give "
                "--column order=.",
                table.place,
            )

    def _note_unused_counts(self) -> None:
        """Under an unknown header, quantities would be lost without a word."""
        table = self._table
        if "quantity" in table.taken or is_own(table):
            return
        for column, cells in table.by_column(table.taken["labels"]).items():
            are_counts = all(cell.isdecimal() and len(cell) < 4 for cell in cells)
            numbers = [int(cell) for cell in cells] if are_counts else []
            if len(numbers) == len(table.rows) and numbers != sorted(numbers):
                table.findings.note(
                    table.sheet.place(),
                    f"each row is one workpiece. If {table.label(column)} says how many, give "
                    f"--column quantity={letter(column)}.",
                )

    def _number(self, orders: list[Order]) -> None:
        table = self._table
        if not table.has("order"):
            for number, order in enumerate(orders, 1):
                order.id = str(number)
            message = "no column holds ids, so the orders are numbered from 1."
            table.findings.note(table.sheet.place(), f"{message} --column order=HEADER names one.")
            return
        pairs = zip(table.rows, orders, strict=True)
        nameless = [(row, order) for row, order in pairs if not order.id]
        for row, order in nameless:
            order.id = f"row {row.number}"
            if self.models and not table.cell(row, "model") and is_blank(table.cell(row, "order")):
                table.fault(row, "it has neither an id nor a model. Give each order one row.")
        if blank := [row for row, _ in nameless if is_blank(table.cell(row, "order"))]:
            table.findings.note(
                table.sheet.place(blank[0]),
                f"found {counted(len(blank), 'order')} without an id. Each is named after its "
                f'row, as "row {blank[0].number}".',
            )

    def _require_unique(self, orders: list[Order]) -> None:
        table = self._table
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
                self.place(repeats[0], "id"),
            )


def _unless_blank(reader: Callable[[str], str]) -> Callable[[str], str]:
    return lambda cell: "" if is_blank(cell) else reader(cell)


def _label_name(header: str) -> str:
    return unquoted(header.removeprefix(LABEL_PREFIX))
