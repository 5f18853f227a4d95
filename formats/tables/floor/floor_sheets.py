"""Decides which sheets and files hold the walks, the setups and the places, and reads them."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from taktline.formats.files.content import read_content
from taktline.formats.files.findings import place_in, refusal
from taktline.formats.reading.hints import TRANSITION_ROLES
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.sheet import Sheet
from taktline.formats.tables.cells.synonyms import SHEETS
from taktline.formats.tables.floor.captions import distance_caption, speaks_of_return
from taktline.formats.tables.floor.ends import EndNames
from taktline.formats.tables.floor.layouts import TransitionTable, find_transitions
from taktline.formats.tables.floor.places import fits_the_tasks, holds_places, read_places
from taktline.formats.tables.floor.transitions import TransitionReader, why_not_transitions
from taktline.formats.tables.layout.table_file import TableFile
from taktline.model.errors import InputError


class FloorSheets:
    """The sheets of walks, setups and places, set aside from the other roles.

    A sheet's name is not enough, since Setups may be about models or machines. Unless the user
    names the sheet, it must also have the layout, and speak of the line's own zones or tasks.
    """

    def __init__(self, file: TableFile) -> None:
        self._file, hints = file, file.hints
        self._candidates: dict[str, list[TransitionTable]] = {}
        for role in TRANSITION_ROLES:
            is_open = hints.sheet_names(role) is None and getattr(hints, role) is None
            named = [each for each in file.left if is_open and role in SHEETS.fields(each.name)]
            self._candidates[role] = list(filter(None, map(_layout, named)))
        aside = {id(table.sheet) for tables in self._candidates.values() for table in tables}
        file.left = [sheet for sheet in file.left if id(sheet) not in aside]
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
        for role in TRANSITION_ROLES:
            if (path := getattr(file.hints, role)) is not None:
                self._read_file(Path(path), role, parsed, unit)
                continue
            if file.hints.sheet_names(role) is None:
                table = self._fitting(role, parsed)
            else:
                table = _required(sheet, role, parsed) if (sheet := file.optional(role)) else None
            if table:
                parsed.places[role] = table.sheet.place()
                TransitionReader(table, parsed.line, role, unit, file.hints).read(parsed)
        for sheet in file.left:
            self._note_overlooked(sheet, parsed)

    def _read_file(self, path: Path, role: str, parsed: ParsedLine, unit: str | None) -> None:
        hints = self._file.hints
        own = replace(hints, columns=None, sheets={role: hints.sheet_names(role) or []})
        with parsed.about_another(path) as findings:
            headers = [*sorted(EndNames.of(parsed.line, role).known), "from", "to"]
            other = TableFile(read_content(path, hints.encoding, findings), own, findings, headers)
            sheet = other.main(role, lambda each: _layout(each) is not None)
            table = _required(sheet, role, parsed)
            TransitionReader(table, parsed.line, role, unit, hints).read(findings)
            other.note_unused_sheets()
        parsed.places[role] = place_in(path, sheet.place())

    def _fitting(self, role: str, parsed: ParsedLine) -> TransitionTable | None:
        fitting = []
        for table in self._candidates[role]:
            why = why_not_transitions(table, parsed.line, role)
            if speaks_of_return([table.sheet.name]):
                why = "return times go in a column beside the times, or in a matrix below them"
            if why:
                parsed.note(table.sheet.place(), f"not read as the {role}, since {why}.")
                self._file.left.append(table.sheet)
            else:
                fitting.append(table)
        if fitting:
            self._file.only(role, [table.sheet for table in fitting])
        return next(iter(fitting), None)

    def _note_overlooked(self, sheet: Sheet, parsed: ParsedLine) -> None:
        table = _layout(sheet)
        for role in TRANSITION_ROLES:
            if table and not why_not_transitions(table, parsed.line, role):
                message = f'it looks like {role}. To use it, give --sheet "{role}={sheet.name}".'
            elif not table and role in SHEETS.fields(sheet.name):
                message = f"not read as the {role}, since {_NO_LAYOUT}."
            else:
                continue
            parsed.note(sheet.place(), message)


_NO_LAYOUT = (
    "it is neither a list under From, To and Time, nor a matrix with the same names along its top "
    "and its side"
)


def _layout(sheet: Sheet) -> TransitionTable | None:
    with suppress(InputError):  # It is raised again if the user asks for the sheet.
        return find_transitions(sheet)
    return None


def _required(sheet: Sheet, role: str, parsed: ParsedLine) -> TransitionTable:
    """The table of a sheet that the user has named. A slip in a name is left to its row."""
    if not (table := find_transitions(sheet)):
        raise refusal(f"this cannot be read as the {role}, since {_NO_LAYOUT}.", sheet.place())
    if why := why_not_transitions(table, parsed.line, role):
        ends = EndNames.of(parsed.line, role)
        cells = (*table.times.cells, *table.return_times.cells)
        links_any = any(ends.is_known(c.origin) and ends.is_known(c.destination) for c in cells)
        if not ends.known and role == "walks":
            why = "no task has a zone. Name their column with --column zone=HEADER"
        elif (links_any or table.faults) and not distance_caption(table.times.captions):
            return table
        raise refusal(f"this cannot be read as the {role}, since {why}.", sheet.place())
    return table
