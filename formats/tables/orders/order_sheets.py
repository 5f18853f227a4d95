"""Decides which sheets and which file hold the order book, and reads them."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from taktline.formats.files.content import read_content
from taktline.formats.files.findings import Findings, place_in, refusal
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.order_words import CONDITIONS, ORDERS
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.cells.synonyms import SHEETS, TASKS
from taktline.formats.tables.layout.header import find_header, header_fields
from taktline.formats.tables.layout.table_file import TableFile
from taktline.formats.tables.orders.conditions import OF_MODELS, asked_names, mend_conditions
from taktline.formats.tables.orders.order_reader import OrderReader
from taktline.formats.tables.orders.spacing import holds_spacing, read_spacing
from taktline.formats.tables.text.delimited import OF_ORDERS
from taktline.v1.line_pb2 import Line


class OrderFile:
    """The orders of the file that `--orders` names. They replace any that the line has."""

    def __init__(self, path: Path, line: Line, hints: Hints, findings: Findings) -> None:
        self._path = path
        own = replace(hints, sheets={"orders": hints.sheet_names("orders") or []})
        with findings.about_another(path) as found:
            content = read_content(path, hints.encoding, found)
            if isinstance(content, str) and content.lstrip().startswith("{"):
                raise refusal("--orders takes a table. Orders in JSON go in the line's own file.")
            file = TableFile(content, own, found, layout=OF_ORDERS)
            sheet = file.main("orders", lambda each: bool(header_fields(each, ORDERS)))
            self._reader = OrderReader(sheet, line, own)
            file.note_unused_sheets()
            if not self._reader.table.rows:
                raise refusal("the table has no orders below its header.")
        self.models = self._reader.models

    def read(self, parsed: ParsedLine) -> None:
        """Puts the orders in a line that has its conditions."""
        with parsed.about_another(self._path) as found:
            orders = self._reader.read(asked_names(parsed.line), found)
        if parsed.line.orders:
            parsed.note("", "--orders replaces the file's orders.")
        del parsed.line.orders[:]
        parsed.line.orders.extend(orders)
        parsed.locators["orders"] = lambda *at: place_in(self._path, self._reader.place(*at))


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
        self._orders: OrderReader | OrderFile | None = None

    def models(self, setup: Line) -> list[str]:
        """Opens the orders, and returns their models. `setup` is the line without its tasks."""
        hints, findings = self._file.hints, self._file.findings
        if hints.orders is not None:
            self._orders = OrderFile(Path(hints.orders), setup, hints, findings)
        elif self._sheet:
            self._orders = OrderReader(self._sheet, setup, hints)
        return self._orders.models if self._orders else []

    def read(self, parsed: ParsedLine) -> None:
        """Adds the order book to a line that has its tasks, after `models`."""
        line, hints = parsed.line, self._file.hints
        if self._spacing:
            read_spacing(self._spacing, hints, parsed)
        if isinstance(self._orders, OrderFile):
            self._orders.read(parsed)
        elif self._orders:
            line.orders.extend(self._orders.read(asked_names(line), parsed))
            parsed.locators["orders"] = self._orders.place
        if self._launched:
            reader = OrderReader(self._launched, line, hints, launched=True)
            line.launched.extend(reader.read(asked_names(line), parsed))
            parsed.locators["launched"] = reader.place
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
