"""Reads the people of a line from a sheet with a row for each, or a column for each."""

from collections.abc import Callable, Sequence
from functools import partial

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import require_at_most
from taktline.formats.reading.hints import Hints
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.names import NameLookup, id_reader, is_blank
from taktline.formats.tables.cells.numbers import is_numeric
from taktline.formats.tables.cells.order_words import yes
from taktline.formats.tables.cells.quoting import is_quoted, read_text, unquoted
from taktline.formats.tables.cells.sheet import CellError, Row, Sheet, shown
from taktline.formats.tables.cells.synonyms import PEOPLE, is_total
from taktline.formats.tables.layout.header import ROWS_SEARCHED, header_fields
from taktline.formats.tables.layout.sideways import turned
from taktline.formats.tables.layout.table import Table
from taktline.formats.tables.layout.table_file import TableFile, second_sheet
from taktline.formats.tables.orders.order_table import LABEL_PREFIX
from taktline.formats.tables.people.skill_matrix import SkillMatrix, Subjects
from taktline.formats.tables.rows.task_reader import station_names
from taktline.formats.tables.text.delimited import OF_PEOPLE
from taktline.model.validation.people import MOST_PEOPLE
from taktline.v1.line_pb2 import Line, Person, Station


def people_sheet(file: TableFile) -> Sheet | None:
    """Sets the workbook's sheet of people aside, before the other roles are given out."""
    sheet = file.optional("people") if file.hints.people is None and len(file.roles) > 1 else None
    return sheet if sheet and len(sheet.rows) > 1 else None


def read_people_sheet(
    sheet: Sheet | None, hints: Hints, parsed: ParsedLine, stations: Sequence[Station]
) -> None:
    """Gives a line that has its tasks the people of the sheet, or of the file `--people`."""
    if hints.people is not None:
        fits = partial(header_fields, vocabulary=PEOPLE)
        sheet = second_sheet("people", lambda each: bool(fits(each)), hints, parsed, OF_PEOPLE)
    if sheet:
        del parsed.line.people[:]
        subjects = Subjects(parsed.line.tasks, stations)
        _PeopleReader(_table(sheet, subjects, hints, parsed), subjects, parsed).read()


def _table(sheet: Sheet, subjects: Subjects, hints: Hints, parsed: ParsedLine) -> Table:
    """The header is the row, or else the column, that names most fields and kinds of work."""

    def named(row: Row) -> tuple[int, int]:
        cells = set(row.cells.values())
        known = [cell for cell in cells if subjects.of(cell) or PEOPLE.fields(cell)]
        return sum(not is_numeric(cell) for cell in known), len(known)

    wide = [row for row in sheet.rows if len(row.cells) > 1]
    best = max(sheet.rows[:ROWS_SEARCHED], key=named)
    if wide:
        across = turned(sheet, wide, min(min(row.cells) for row in wide))
        column = max(across.rows[:2], key=named)
        is_list = any(PEOPLE.rank("id", cell) == 0 for cell in best.cells.values())
        if named(column) > named(best) and not is_list:
            sheet, best = across, column
            parsed.note(sheet.place(), "the people run across, so each column is read as a row.")
    headed = any(named(best))
    start = sheet.rows.index(best) if headed else 0
    if not headed and wide:
        raise refusal(
            "no header names a skill, machine, task or station of the line, or a field such as "
            '"name" or "skills".',
            sheet.place(),
        )
    # A choice of `--column` is about the tasks.
    own = Hints(decimal=hints.decimal, clock=hints.clock, levels=hints.levels)
    table = Table(sheet, PEOPLE, own, parsed, located=(start, headed))
    require_at_most(MOST_PEOPLE, len(table.rows), "people", sheet.place())
    return table


class _PeopleReader:
    def __init__(self, table: Table, subjects: Subjects, parsed: ParsedLine) -> None:
        self._table, self._parsed, line = table, parsed, parsed.line
        table.taken["labels"] = [
            at for at, header in table.header.items() if header.startswith(LABEL_PREFIX)
        ]
        self._take_names()
        for field in ("pace", "ergonomic_limit", "absent", "present"):
            table.take(field)
        for field in ("skills", "durations", "excluded_tasks", "eligible_stations"):
            table.take_list(field)
        table.rows = [row for row in table.rows if self._is_person(row)]
        self._matrix = SkillMatrix(table, subjects)
        self._numbers = table.numbers("pace", "ergonomic_limit")
        self._tasks = NameLookup(task.id for task in line.tasks)
        self._skills = NameLookup((task.skill for task in line.tasks), complete=False)
        self._stations = station_names(Line(stations=subjects.stations))

    def read(self) -> None:
        table, parsed, read_id = self._table, self._parsed, id_reader(self._table.cells("id"))
        table.report_columns()
        parsed.places["people"] = table.place
        if not table.rows:
            raise refusal("the table has no people below its header.", table.place)
        for index, row in enumerate(table.rows):
            parsed.places[f"people[{index}]"] = table.sheet.place(row)
            names = table.read_list(row, "id", lambda cell: [read_id(cell)])
            self._fill(parsed.line.people.add(id=" ".join(names)), row)

    def _take_names(self) -> None:
        """A number is the id, and then the name is a label. First and last names are joined."""
        table = self._table
        table.take("id")
        names = list(table.ranks("name"))
        if table.has("id"):
            table.taken["labels"] += names
        else:
            table.taken["id"] = names or [at for at in table.free() if at in table.filled][:1]

    def _is_person(self, row: Row) -> bool:
        name = self._table.cell(row, "id")
        if not name or (is_total(name) and not is_quoted(name)):
            self._table.skip(row, "a total" if name else "which names nobody")
            return False
        return True

    def _fill(self, person: Person, row: Row) -> None:
        table, numbers = self._table, self._numbers
        for field, read in (("pace", numbers.share), ("ergonomic_limit", numbers.plain)):
            cell = table.cell(row, field)
            if not is_blank(cell) and (figure := table.read(row, field, read)) is not None:
                setattr(person, field, figure)
        person.absent = bool(table.read(row, "absent", yes)) or (
            table.has("present") and not table.read(row, "present", yes)
        )
        person.skills.update(table.read_list(row, "skills", self._pairs(self._skills, 1)))
        person.durations.update(table.read_list(row, "durations", self._pairs(self._tasks, None)))
        person.excluded_tasks.extend(table.read_list(row, "excluded_tasks", self._tasks.several))
        stations = table.read_list(row, "eligible_stations", self._stations.several)
        person.eligible_stations.extend(stations)
        for column in table.columns("labels"):
            if (text := table.read_at(row, column, read_text)) is not None:
                person.labels[unquoted(table.header[column].removeprefix(LABEL_PREFIX))] = text
        self._matrix.fill(person, row)

    def _pairs(
        self, names: NameLookup, usual: float | None
    ) -> Callable[[str], list[tuple[str, float]]]:
        """A reader of lists such as `weld=1.1, glue`. A name alone has the `usual` figure."""

        def pair(item: str) -> tuple[str, float]:
            name, equals, figure = item.rpartition("=")
            if equals:
                return name if name in names.known else name.strip(), self._numbers.share(figure)
            if usual is None or (is_numeric(item) and item not in names.known):
                raise CellError(f"holds {shown(item)}. Write each as name=0.8, with a point.")
            return item, usual

        return lambda cell: list(map(pair, _ITEMS.several(cell)))


_ITEMS = NameLookup((), complete=False)
