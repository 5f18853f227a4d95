"""Reads a sequence from a launch list: one that Taktline wrote, or a planner's column of ids."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.files.limits import require_at_most
from taktline.formats.reading.hints import Hints
from taktline.formats.tables.cells.names import NameLookup
from taktline.formats.tables.cells.order_words import ORDERS, POSITIONS
from taktline.formats.tables.cells.sheet import CellError, Row, Sheet
from taktline.formats.tables.cells.synonyms import BALANCE
from taktline.formats.tables.layout.header import header_fields
from taktline.formats.tables.layout.table import Table, answer
from taktline.formats.tables.orders.order_rows import keep_orders
from taktline.formats.tables.orders.order_table import COUNTING, order_table
from taktline.formats.tables.text.delimited import OF_ORDERS
from taktline.model.errors import InputError
from taktline.model.validation.orders import MOST_CARS
from taktline.v1.line_pb2 import Line

ROWS_TRIED = 200
_NAMEABLE = ("order", "quantity", "position")
_OWN_HEADER = ["position", "order"]


class LaunchLists:
    """Tells a launch list of the line's orders from other sheets, and reads it."""

    def __init__(self, line: Line, hints: Hints) -> None:
        self._line, self._hints = line, hints
        self._orders = NameLookup(order.id for order in line.orders)
        self.layout = OF_ORDERS._replace(split_at_spaces=self._split_at_spaces)

    def fits(self, sheet: Sheet) -> bool:
        """Whether the sheet lists orders, and is no balance."""
        if not sheet.rows or (self._line.tasks and not self._line.orders):
            return False
        if _is_own(sheet):
            return True
        if header_fields(sheet, BALANCE) >= {"task", "station"} or self._hints.headers("station"):
            return False
        with suppress(InputError):  # It is raised again if the sheet is read.
            table = self._table(sheet, Findings())
            if not table.rows:
                return "order" in header_fields(sheet, ORDERS)
            if table.heading or not table.has("order"):
                return table.has("order")
            # Without a header, a balance is two or three columns, and may be all numbers.
            are_numbers = all(map(str.isdecimal, table.cells("order")))
            return not (self._line.tasks and are_numbers and len(table.filled) in (2, 3))
        return False

    def read(self, sheet: Sheet, findings: Findings) -> list[str]:
        """The id of each workpiece's order. Whether those are the line's is for `check` to say."""
        table = self._table(sheet, findings)
        table.require("order")
        keep_orders(table, trusted=_is_own(sheet), known=self._orders.known)
        table.take("position", {at: 0 for at in table.free() if _is_position(table, at)})
        table.taken = {field: table.taken[field] for field in _NAMEABLE if table.has(field)}
        table.report_columns()
        count, names = table.numbers("quantity").count, list[str]()
        for row in _in_order(table):
            if not table.cell(row, "order"):
                table.skip(row, "which has no order")
            elif name := table.read(row, "order", self._orders.one):
                quantity = table.read(row, "quantity", count)
                require_at_most(MOST_CARS, len(names) + (quantity or 0), "workpieces")
                names += [name] * (1 if quantity is None else quantity)
        if not names and not findings.faults:
            raise refusal("the launch list has no orders.", table.place)
        return names

    def _table(self, sheet: Sheet, findings: Findings) -> Table:
        """The column of the orders is the one that holds the line's, or else has their header."""
        hints = self._hints
        if _is_own(sheet):
            table = Table(sheet, ORDERS, hints, findings, nameable=_NAMEABLE, located=(0, True))
            table.taken["order"] = [min(sheet.rows[0].cells) + 1]
            return table
        table = order_table(sheet, hints, findings, _NAMEABLE)
        if hints.headers("order"):
            return table
        named = table.taken.pop("order", [])
        found = {at: self._count_orders(table.rows, at) for at in table.free()}
        header_rank = {at: ORDERS.rank("order", table.header.get(at, "")) for at in found}
        sure = [at for at in named if header_rank[at] != COUNTING]
        likely = [at for at in found if 2 * found[at] > min(len(table.rows), ROWS_TRIED)]
        likely = [at for at in likely if not _is_position(table, at)] or sure or likely
        if likely:
            column = max(likely, key=lambda at: (found[at], at in named, at))
            table.taken["order"] = [column]
            if table.heading and column not in named and self._is_order(table.header.get(column)):
                table.rows.insert(0, table.heading)
                table.heading, table.header = None, {}
        return table

    def _split_at_spaces(self, text: str, is_header: Callable[[str], bool]) -> Iterator[list[str]]:
        """In a bare column, the spaces are inside the ids."""
        lines = [line.strip() for line in text.split("\n")]
        if 2 * sum(line in self._orders.known for line in lines) > sum(map(bool, lines)):
            return ([line] for line in lines)
        return OF_ORDERS.split_at_spaces(text, is_header)

    def _count_orders(self, rows: list[Row], column: int) -> int:
        return sum(self._is_order(row.cells.get(column)) for row in rows[:ROWS_TRIED])

    def _is_order(self, cell: str | None) -> bool:
        with suppress(CellError):
            return cell is not None and self._orders.one(cell) in self._orders.known
        return False


def _is_own(sheet: Sheet) -> bool:
    return list(sheet.rows[0].cells.values())[:2] == _OWN_HEADER


def _is_position(table: Table, column: int) -> bool:
    return bool(POSITIONS.fields(table.header.get(column, "")))


def _in_order(table: Table) -> list[Row]:
    """A planner may have moved the rows, or changed their numbers. Only they know which."""
    if not table.has("position"):
        return table.rows
    plain = table.numbers("position").plain
    if table.hints.headers("position"):
        for row in table.rows:
            if not table.cell(row, "position"):
                table.fault(row, "it has no position.")
        return sorted(table.rows, key=lambda row: table.read(row, "position", plain) or 0)
    numbered = []
    for row in table.rows:
        with suppress(CellError):
            numbered.append((plain(table.cell(row, "position")), row))
    for (earlier, _), (later, row) in pairwise(numbered):
        if later < earlier:
            column = table.taken["position"][0]
            table.ask(
                f"by {table.label(column)}, this row comes before the one above it.",
                answer("to launch by those numbers", position=[column]),
                answer("to launch the rows as they stand", position=[]),
                rows=[row],
            )
            table.settle()
    return table.rows
