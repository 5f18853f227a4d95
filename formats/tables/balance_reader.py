"""Reads a balance from a table: one that Taktline wrote and a planner changed, or their own."""

import re
from contextlib import suppress
from functools import partial

from taktline.formats.reading.hints import Hints
from taktline.formats.tables.cells.names import NameLookup, count_resolved, id_cell, is_blank
from taktline.formats.tables.cells.numbers import NumberReader, is_numeric
from taktline.formats.tables.cells.order_words import yes
from taktline.formats.tables.cells.quoting import read_text, unquoted
from taktline.formats.tables.cells.sheet import CellError, Row, Sheet, shown
from taktline.formats.tables.cells.synonyms import BALANCE
from taktline.formats.tables.cells.vocabulary import bare
from taktline.formats.tables.columns.id_column import REFERENCES_TRIED, take_id
from taktline.formats.tables.crews import (
    Person,
    counts_along_line,
    number_workers,
    shared_people,
    stations_by_person,
)
from taktline.formats.tables.layout.header import header_fields
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.layout.table_file import TableFile
from taktline.formats.tables.settings import named_rows, read_setting
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Assignment, Solution

_NUMBERED_WORKER = re.compile(
    r"(?:w|worker|op|operator|werker|ma)[ .#-]*([0-9]{1,2})", re.IGNORECASE
)
_OWN_HEADERS = {"station", "worker", "task", "start", "end", "duration"}
"""A table that Taktline wrote counts the workers at each station, even if it is not valid."""


def read_balance(file: TableFile, line: Line) -> Solution:
    """Reads the assignments and the cycle. The other figures would be stale after an edit."""
    table = _table(_balance_sheet(file), file, line)
    solution = Solution(cycle_time=_cycle_time(table, file) or 0)
    table.report_columns()
    if assignments := _AssignmentReader(table, line).assignments():
        solution.balance.assignments.extend(assignments)
    return solution


def holds_balance(sheet: Sheet, hints: Hints) -> bool:
    """Whether the sheet's header or the user names a column of tasks and one of stations."""
    first = {cell for row in sheet.rows[:1] for cell in row.cells.values()}
    if sheet.name.startswith("Workers") and first >= {"tasks", "load"}:
        return False  # This is a result's sheet of workers, whose "tasks" are counts.
    named = {"station"} if hints.headers("station") else set()
    named |= {"task"} if hints.headers("task") or hints.headers("id") else set()
    return (header_fields(sheet, BALANCE) | named) >= {"task", "station"}


def _balance_sheet(file: TableFile) -> Sheet:
    """One sheet may be both the line's tasks and its balance."""
    hints, fits = file.hints, partial(holds_balance, hints=file.hints)
    shared = None if hints.sheet_names("balance") else file.prefer("tasks", fits)
    return shared or file.main("balance", fits)


def _table(sheet: Sheet, file: TableFile, line: Line) -> Table:
    table = Table(sheet, BALANCE, file.hints, file.findings, nameable=BALANCE.all_fields)
    if not table.heading and not table.taken and len(table.free()) in (2, 3):
        fields = zip(("task", "station", "worker"), table.free(), strict=False)
        table.taken = {field: [column] for field, column in fields}
    # One table may be both the line and its balance, so the line's ids are the balance's too.
    ids = [
        at
        for name in file.hints.headers("id") or ()
        for at, each in table.header.items()
        if each == name
    ]
    table.take("task", dict.fromkeys(ids, 0))
    for field in ("station", "worker", "start", "end"):
        table.take(field)
    if line.people:
        _take_people(table, NameLookup(person.id for person in line.people))
    if line.u_shaped:
        table.take("leg")
    if line.places:
        table.take("place", {at: 0 for at in table.free() if _names_places(table, at, line)})
    take_id(table, "task", [id_cell(task.id) for task in line.tasks[:REFERENCES_TRIED]])
    table.require("station")
    return table


def _take_people(table: Table, people: NameLookup) -> None:
    """Without a column of their own, the people are the workers if the cells are their ids."""
    table.take("people")
    cells = [cell for cell in table.cells("worker") if not is_blank(cell)]
    if table.has("people") or not cells or 2 * count_resolved(cells, people) <= len(cells):
        return
    seats = {(table.cell(row, "worker"), table.cell(row, "station")) for row in table.rows}
    is_count = all(is_numeric(cell) or _NUMBERED_WORKER.fullmatch(cell) for cell in cells)
    if not is_count or len(seats) == len(dict(seats)):
        table.taken["people"] = table.taken.pop("worker")


def _is_return_leg(cell: str) -> bool:
    legs = {"back": True, "return": True, "out": False, "outward": False, "forward": False}
    return legs[cell.casefold()] if cell.casefold() in legs else yes(cell)


def _names_places(table: Table, column: int, line: Line) -> bool:
    """Under such a header, a planner's own table may say something else, such as a hall."""
    if bare(table.header.get(column, "")) not in ("place", "platz", "plaza"):
        return False
    cells = {unquoted(cell).casefold() for cell in table.by_column([column])[column]}
    return any(place.id.casefold() in cells for place in line.places)


def _cycle_time(table: Table, file: TableFile) -> float | None:
    """Some planners call each task's own time its cycle time, so the header must be Taktline's."""
    table.take("cycle_time", {at: 0 for at in table.free() if table.header.get(at) == "cycle_time"})
    if len(set(table.cells("cycle_time"))) == 1:
        row = next(row for row in table.rows if table.cell(row, "cycle_time"))
        return table.read(row, "cycle_time", table.numbers("cycle_time", "start", "end").plain)
    table.taken.pop("cycle_time", None)
    if sheet := file.optional("summary"):
        for name, row in named_rows(sheet):
            if name == "cycle_time" and len(row.cells) > 1:
                cycle: float | None = read_setting(
                    name, row, sheet.place(row), file.hints, file.findings
                )
                return cycle
    return None


class _AssignmentReader:
    def __init__(self, table: Table, line: Line) -> None:
        self._table = table
        self._tasks = NameLookup(task.id for task in line.tasks)
        numbered = (str(number) for number in range(1, len(line.tasks) + 1))
        self._stations = NameLookup([station.id for station in line.stations] or numbered)
        self._numbers: NumberReader = table.numbers("start", "end")
        self._times = table.times(self._numbers, "start", "end")
        workers = [cell for cell in table.cells("worker") if not is_blank(cell)]
        self._places = [place.id for place in line.places]
        self._place_names = NameLookup(self._places)
        names = [w for w in workers if not (is_numeric(w) or _NUMBERED_WORKER.fullmatch(w))]
        self._by_name = not all(map(self._place_number, names))
        self._line = line
        self._people = NameLookup(person.id for person in line.people)
        is_own = _OWN_HEADERS.issubset(table.header.values())
        self._has_people = self._by_name or (not is_own and counts_along_line(self._seats(), line))
        self._work: list[tuple[Person, Assignment]] = []

    def assignments(self) -> list[Assignment]:
        table = self._table
        assignments = [each for row in table.rows if (each := self._read(row))]
        if not table.has("people"):  # Else the rule of people finds who is at two stations.
            table.findings.stations_by_person = stations_by_person(self._work)
        notes = list(shared_people(table.findings.stations_by_person))
        if self._has_people and not table.has("place"):
            how = "have names" if self._by_name else "are counted along the line"
            notes.insert(0, f"the workers {how}, so each station's are numbered anew.")
        for note in notes:
            table.findings.note(table.sheet.place(), note)
        number_workers(self._work, self._line)
        return assignments

    def _seats(self) -> set[tuple[str, int]]:
        """Each station with each worker's number there. Faulty cells are reported later."""
        seats = set()
        for row in self._table.rows:
            station, worker = (self._table.cell(row, field) for field in ("station", "worker"))
            with suppress(CellError):
                if station and (number := self._number(worker)):
                    seats.add((self._stations.one(station), number))
        return seats

    def _read(self, row: Row) -> Assignment | None:
        table = self._table
        if row.cells == table.header:
            table.skip(row, "the header again")
            return None
        for field, names in (("task", self._tasks), ("station", self._stations)):
            cell = table.cell(row, field)
            if not cell or (is_blank(cell) and names.known and cell not in names.known):
                table.skip(row, f"which has no {field}")
                return None
        station = table.read(row, "station", self._stations.one) or ""
        start, end = (table.read(row, field, self._time) for field in ("start", "end"))
        if start is None and end is not None:
            # Whoever clears a start wants a new one, and the old end would fix it where it was.
            table.findings.note(table.sheet.place(), "an end without a start is worked out anew.")
            end = None
        task = table.read(row, "task", self._tasks.one) or ""
        assignment = Assignment(task=task, station=station, start=start, end=end)
        assignment.people.extend(table.read_list(row, "people", self._people.several))
        assignment.return_leg = bool(table.read(row, "leg", _is_return_leg))
        self._seat(row, assignment)
        return assignment

    def _seat(self, row: Row, assignment: Assignment) -> None:
        """A place gives the worker's number, and so must agree with any that the row has."""
        table = self._table
        person: Person = table.read(row, "worker", self._person) or 0
        assignment.worker = place = table.read(row, "place", self._place) or 0
        if assignment.people and not person:
            self._work.append((", ".join(sorted(assignment.people)), assignment))
        elif self._has_people and person:
            self._work.append((person, assignment))
        elif place and person not in (0, place):
            message = f'the place "{self._places[place - 1]}" is that of worker {place}'
            table.fault(row, f"{message}, not of worker {person}. Change or clear one of the two.")
        else:
            assignment.worker = place or int(person)

    def _place(self, cell: str) -> int:
        if not (number := self._place_number(cell)) and not is_blank(cell):
            raise CellError(
                f"holds {shown(cell)}, but the line has {listed('place', self._places)}."
            )
        return number

    def _place_number(self, cell: str) -> int:
        """The number of the place that the cell names, or 0."""
        with suppress(CellError):
            name = self._place_names.one(cell)
            for spelling in (str, str.casefold):
                found = [
                    n for n, own in enumerate(self._places, 1) if spelling(own) == spelling(name)
                ]
                if len(found) == 1:
                    return found[0]
        return 0

    def _person(self, cell: str) -> Person:
        return read_text(cell) if self._by_name and not is_blank(cell) else self._number(cell)

    def _number(self, cell: str) -> int:
        if is_blank(cell):
            return 0
        numbered = _NUMBERED_WORKER.fullmatch(cell)
        if not is_numeric(cell) and (place := self._place_number(cell)):
            return place
        return self._numbers.count(numbered[1] if numbered else cell)

    def _time(self, cell: str) -> float | None:
        return None if is_blank(cell) else self._times.read(cell)
