"""The sheet of places: a row for each, with the zones that it reaches."""

from taktline.formats.files.findings import Findings
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.names import ANY, NameLookup, id_reader, names_in
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.cells.synonyms import PLACES
from taktline.formats.tables.layout.header import header_fields
from taktline.formats.tables.layout.table import Table
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line


def reached_zones(line: Line) -> NameLookup:
    """The zones of the line's tasks. A word such as `all` names none, and so reaches all."""
    return NameLookup((task.zone for task in line.tasks if task.zone), complete=False, nothing=ANY)


def holds_places(sheet: Sheet) -> bool:
    """Whether the sheet has a header for the places and one for their zones."""
    return header_fields(sheet, PLACES) >= {"id", "zones"}


def fits_the_tasks(sheet: Sheet, line: Line) -> bool:
    """Whether a sheet of places is Taktline's own, or has a zone of the line's tasks."""
    table, zones = Table(sheet, PLACES, Hints(), Findings()), reached_zones(line)
    table.take_list("zones")
    named = (zone for cell in table.cells("zones") for zone in names_in(cell, zones))
    return list(table.header.values())[:2] == ["id", "zones"] or not zones.known.isdisjoint(named)


def read_places(sheet: Sheet, hints: Hints, parsed: ParsedLine) -> None:
    """Adds the places to a line that has its tasks."""
    table = Table(sheet, PLACES, hints, parsed)
    table.take_list("zones")
    table.require("id", "zones")
    table.report_columns()
    parsed.places["places"] = table.place
    read_id, zones = id_reader(table.cells("id")), reached_zones(parsed.line)
    for index, row in enumerate(table.rows):
        parsed.places[f"places[{index}]"], faults = sheet.place(row), len(parsed.faults)
        place = parsed.line.places.add(
            id=table.read(row, "id", read_id), zones=table.read_list(row, "zones", zones.several)
        )
        if len(parsed.faults) > faults:
            parsed.unread.add(f"places[{index}]")
        if unused := [zone for zone in place.zones if zone not in zones.known]:
            parsed.note(sheet.place(row), f"no task is in {listed('zone', unused)}.")
