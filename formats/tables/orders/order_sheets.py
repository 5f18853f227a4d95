"""Decides which sheets and which file hold the order book, and reads them."""

from collections.abc import Callable

from taktline.formats.files.findings import Findings, refusal
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.order_words import CONDITIONS, ORDERS
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.cells.synonyms import SHEETS, TASKS
from taktline.formats.tables.layout.header import find_header, header_fields
from taktline.formats.tables.layout.table_file import TableFile, second_sheet
from taktline.formats.tables.orders.conditions import OF_MODELS, mend_conditions
from taktline.formats.tables.orders.order_reader import OrderReader
from taktline.formats.tables.orders.spacing import holds_spacing, read_spacing
from taktline.formats.tables.text.delimited import OF_ORDERS
from taktline.v1.line_pb2 import Line


def open_order_file(line: Line, hints: Hints, findings: Findings) -> OrderReader:
    """The reader of the file that `--orders` names."""
    sheet = second_sheet(
        "orders", lambda each: bool(header_fields(each, ORDERS)), hints, findings, OF_ORDERS
    )
    reader = OrderReader(sheet, line, hints)
    if not reader.table.rows:
        raise refusal("the table has no orders below its header.", sheet.place())
    return reader


class OrderSheets:
    """The sheets of orders, launched orders and spacing, set aside from the other roles.

    A sheet's name is not enough, since Orders may be about sales. Unless the user names the sheet,
    it must have a column of options, or the workbook must have conditions or spacing rules.
    """

    def __init__(self, file: TableFile, holds_tasks: Callable[[Sheet], bool]) -> None:
        self._file, hints = file, file.hints
        self._holds_tasks = holds_tasks
        self._spacing = self._set_aside("spacing", holds_spacing)
        is_expected = bool(self._spacing) or any(map(_has_conditions, file.left))

        def fits(sheet: Sheet) -> bool:
            fields = header_fields(sheet, ORDERS)
            return "options" in fields or (is_expected and bool(fields))

        self._launched = self._set_aside("launched", fits)
        self._sheet = None
        if hints.orders is None:
            self._sheet = self._set_aside("orders", fits)
        elif replaced := [each for each in file.left if self._is_named("orders", each)]:
            file.left = [each for each in file.left if each not in replaced]
            file.findings.note(replaced[0].place(), "ignored, since --orders replaces it.")
        self.has_orders = bool(self._sheet) or hints.orders is not None
        self._orders: OrderReader | None = None

    def models(self, setup: Line) -> list[str]:
        """Opens the orders, and returns their models. `setup` is the line without its tasks."""
        hints, findings = self._file.hints, self._file.findings
        if hints.orders is not None:
            self._orders = open_order_file(setup, hints, findings)
        elif self._sheet:
            self._orders = OrderReader(self._sheet, setup, hints)
        return self._orders.models if self._orders else []

    def read(self, parsed: ParsedLine) -> None:
        """Adds the order book to a line that has its tasks, after `models`."""
        hints = self._file.hints
        if self._spacing:
            read_spacing(self._spacing, hints, parsed)
        if self._orders:
            self._orders.read(parsed)
        if self._launched:
            OrderReader(self._launched, parsed.line, hints, "launched").read(parsed)
        mend_conditions(parsed)

    def _is_named(self, role: str, sheet: Sheet) -> bool:
        """The only sheet with times holds the tasks, whatever its name."""
        if role not in SHEETS.fields(sheet.name):
            return False
        others = (each for each in self._file.left if each is not sheet)
        return not self._holds_tasks(sheet) or any(map(self._holds_tasks, others))

    def _set_aside(self, role: str, fits: Callable[[Sheet], bool]) -> Sheet | None:
        file = self._file
        if file.hints.sheet_names(role) is not None:
            return file.optional(role)
        named = [each for each in file.left if self._is_named(role, each)]
        if any(map(fits, named)):
            return file.only(role, list(filter(fits, named)))
        for sheet in named:
            message = f'not read as the {role}. To use it, give --sheet "{role}={sheet.name}".'
            file.findings.note(sheet.place(), message)
        return None


def _has_conditions(sheet: Sheet) -> bool:
    start, headed = find_header(sheet, TASKS)
    headers = sheet.rows[start].cells.values() if headed else ()
    is_timed = any(TASKS.rank("duration", header) is not None for header in headers)
    return is_timed and any(CONDITIONS.rank("when", each) in range(OF_MODELS) for each in headers)
