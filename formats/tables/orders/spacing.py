"""The sheet of spacing rules."""

import re

from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.order_words import SPACING
from taktline.formats.tables.cells.sheet import CellError, Sheet, require_usable, shown
from taktline.formats.tables.layout.header import header_fields
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.orders.conditions import read_condition

_RATIO = re.compile(r"([0-9]{1,9}) ?(?:/|:|in|out of|of|von|aus|sur|de) ?([0-9]{1,9})")


def holds_spacing(sheet: Sheet) -> bool:
    """Whether the sheet's header is that of spacing rules."""
    fields = header_fields(sheet, SPACING)
    return "when" in fields and not fields.isdisjoint({"at_most", "out_of", "ratio"})


def read_spacing(sheet: Sheet, hints: Hints, parsed: ParsedLine) -> None:
    """Adds a rule for each row. Its two figures may share a cell, as in `1 in 3`."""
    table = Table(sheet, SPACING, hints, parsed)
    table.require("when")
    if table.ranks("at_most") or not table.ranks("ratio"):
        table.require("at_most", "out_of")
    else:
        table.require("ratio")
    table.take("weight")
    table.report_columns()
    parsed.places["spacing"] = sheet.place()
    count = table.numbers("at_most", "out_of", "weight").count
    for row in table.rows:
        path, faults = f"spacing[{len(parsed.line.spacing)}]", len(parsed.faults)
        parsed.places[path] = parsed.places[f"{path}.when"] = sheet.place(row)
        figures = table.read(row, "at_most", count), table.read(row, "out_of", count)
        at_most, out_of = table.read(row, "ratio", _ratio) or figures
        parsed.line.spacing.add(
            when=table.read(row, "when", read_condition),
            at_most=at_most,
            out_of=out_of,
            weight=table.read(row, "weight", count),
        )
        if len(parsed.faults) > faults:
            parsed.unread.add(path)


def _ratio(cell: str) -> tuple[int, int]:
    require_usable(cell)
    if not (match := _RATIO.fullmatch(cell)):
        raise CellError(f"holds {shown(cell)}, which is no ratio such as 1 in 3.")
    return int(match[1]), int(match[2])
