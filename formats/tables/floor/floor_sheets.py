"""Decides which sheets and files hold the walks, the setups and the places, and reads them."""

from contextlib import suppress

from taktline.formats.files.findings import refusal
from taktline.formats.reading.hints import TRANSITION_ROLES
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.cells.synonyms import SHEETS
from taktline.formats.tables.floor.captions import distance_caption, speaks_of_return
from taktline.formats.tables.floor.ends import EndNames
from taktline.formats.tables.floor.layouts import TransitionTable, find_transitions
from taktline.formats.tables.floor.places import fits_the_tasks, holds_places, read_places
from taktline.formats.tables.floor.transitions import TransitionReader, why_not_transitions
from taktline.formats.tables.layout.table_file import TableFile, second_sheet
from taktline.formats.tables.text.delimited import OF_TASKS
from taktline.model.errors import InputError

_NO_LAYOUT = (
    "it is neither a list under From, To and Time, nor a matrix with the same names along its top "
    "and its side"
)


class FloorSheets:
    """The sheets of walks, setups and places, set aside from the other roles.

    A sheet's name is not enough, since Setups may be about models or machines. Unless the user
    names the sheet, it must also have the layout, and speak of the line's own zones or tasks.
    """

    def __init__(self, file: TableFile) -> None:
        self._file, hints = file, file.hints
        self._aside = list(filter(_is_named, file.left))
        file.left = [sheet for sheet in file.left if not _is_named(sheet)]
        self._tables: dict[int, TransitionTable | None] = {}
        self.places: Sheet | None = None
        if hints.sheet_names("places") is not None or any(
            "places" in SHEETS.fields(each.name) and holds_places(each) for each in file.left
        ):
            self.places = file.optional("places")

    def read(self, parsed: ParsedLine, unit: str | None) -> None:
        """Adds the floor to a line that has its tasks, whose times are in that unit."""
        file = self._file
        if places := self.places:
            if file.hints.sheet_names("places") or fits_the_tasks(places, parsed.line):
                read_places(places, file.hints, parsed)
            else:
                parsed.note(places.place(), "not read as the places, since it has no task's zone.")
                file.left.append(places)
        file.left += self._aside
        for role in TRANSITION_ROLES:
            ends = EndNames(parsed.line, role)
            if sheet := self._sheet(role, ends, parsed):
                parsed.places[role] = sheet.place()
                table = _required(sheet, self._layout(sheet) or find_transitions(sheet), ends)
                TransitionReader(table, ends, parsed.line, unit, file.hints).read(parsed)

    def _layout(self, sheet: Sheet) -> TransitionTable | None:
        """Each role asks, and a list of setups can take seconds. A table holds on to its sheet."""
        if not self._tables.get(id(sheet)):
            self._tables[id(sheet)] = _layout(sheet)
        return self._tables[id(sheet)]

    def _sheet(self, role: str, ends: EndNames, parsed: ParsedLine) -> Sheet | None:
        """The sheet that the user gives for the role, or else the one with its name that fits."""
        file, fitting = self._file, []
        if getattr(file.hints, role) is not None:
            layout = OF_TASKS._replace(headers=[*ends.known, "from", "to"])
            return second_sheet(role, lambda each: bool(_layout(each)), file.hints, parsed, layout)
        if file.hints.sheet_names(role) is not None:
            return file.optional(role)
        for sheet in file.left:
            why = why_not_transitions(table, ends) if (table := self._layout(sheet)) else _NO_LAYOUT
            if speaks_of_return([sheet.name]):
                why = "return times go in a column beside the times, or in a matrix below them"
            if role not in SHEETS.fields(sheet.name):
                if not why and not _is_named(sheet):
                    advice = f'To use it, give --sheet "{role}={sheet.name}".'
                    parsed.note(sheet.place(), f"it looks like {role}. {advice}")
            elif why:
                parsed.note(sheet.place(), f"not read as the {role}, since {why}.")
            else:
                fitting.append(sheet)
        return file.only(role, fitting) if fitting else None


def _is_named(sheet: Sheet) -> bool:
    return not set(TRANSITION_ROLES).isdisjoint(SHEETS.fields(sheet.name))


def _layout(sheet: Sheet) -> TransitionTable | None:
    with suppress(InputError):  # It is raised again if the user asks for the sheet.
        return find_transitions(sheet)
    return None


def _required(sheet: Sheet, table: TransitionTable | None, ends: EndNames) -> TransitionTable:
    """The table of a sheet that is to be read. A slip in a name is left to its row."""
    why: str | None = _NO_LAYOUT
    if table:
        cells = (*table.times.cells, *table.return_times.cells)
        links_any = any(ends.is_known(c.origin) and ends.is_known(c.destination) for c in cells)
        if not (why := why_not_transitions(table, ends)):
            return table
        if ends.are_zones and not ends.known:
            why = "no task has a zone. Name their column with --column zone=HEADER"
        elif (links_any or table.faults) and not distance_caption(table.times.captions):
            return table
    raise refusal(f"this cannot be read as the {ends.field}, since {why}.", sheet.place())
