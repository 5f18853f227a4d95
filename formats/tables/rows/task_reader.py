"""Reads the task table, all but its precedence."""

from functools import partial
from math import sqrt
from operator import attrgetter

from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.tables.cells.names import ANY, NameLookup, id_reader, is_blank
from taktline.formats.tables.cells.quoting import read_text
from taktline.formats.tables.cells.rule_fields import (
    NAME_FIELDS,
    NUMBER_FIELDS,
    STATION_FIELDS,
    TOOL_FIELDS,
)
from taktline.formats.tables.cells.sheet import Date, Row, letter
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.columns.durations import DurationReader, multiplied
from taktline.formats.tables.columns.shares import ShareReader
from taktline.formats.tables.columns.task_columns import model_field
from taktline.formats.tables.columns.time_study import (
    STUDY_FIELDS,
    TIMES_BESIDE,
    StudyReader,
    scale,
)
from taktline.formats.tables.layout.table import Table
from taktline.v1.line_pb2 import Line, Task


def station_names(line: Line) -> NameLookup:
    """The line's stations. A word such as `any` names none of them."""
    return NameLookup((station.id for station in line.stations), nothing=ANY)


def tool_names(line: Line) -> NameLookup:
    """The tools that the line's stations offer. A list may name others too."""
    offered = (tool for station in line.stations for tool in station.tools)
    return NameLookup(offered, complete=False, nothing=["0"])


def time_fields(table: Table, line: Line) -> list[str]:
    """The fields of times, common or per model, that the table has a column for."""
    fields = ["duration", *(model_field(model.id) for model in line.models)]
    return list(filter(table.has, fields))


class TaskReader:
    """Makes a task of each row, once the columns are chosen and the other rows are gone."""

    def __init__(self, table: Table, setup: Line, total_volume: float | None) -> None:
        """`setup` is the line without its tasks: its settings, stations and models."""
        self._table = table
        self._time_fields = time_fields(table, setup)
        self._models = [model.id for model in setup.models if table.has(model_field(model.id))]
        self._numbers = table.numbers(
            *(*self._time_fields, "proportion", "volume", *NUMBER_FIELDS, "frequency"),
            *(*STUDY_FIELDS, *TIMES_BESIDE),
        )
        beside = filter(table.has, TIMES_BESIDE)
        self._times = DurationReader(table, [*self._time_fields, *beside], self._numbers)
        self._study = StudyReader(table, self._times, self._numbers)
        self._times.report_units()
        self._shares = ShareReader(table, self._numbers, total_volume)
        self._id = id_reader(table.cells("id"))
        self._names = {field: id_reader(table.cells(field)) for field in NAME_FIELDS}
        self._lists = dict.fromkeys(TOOL_FIELDS, tool_names(setup))
        self._lists |= dict.fromkeys(STATION_FIELDS, station_names(setup))

    def read(self, parsed: ParsedLine) -> None:
        """Adds the tasks to the parsed line, with the place of each."""
        parsed.places["tasks"] = self._table.place
        for index, row in enumerate(self._table.rows):
            path, faults = f"tasks[{index}]", len(parsed.faults)
            parsed.places[path] = self._table.sheet.place(row)
            numbered = not self._table.has("id")
            name = str(index + 1) if numbered else self._table.read(row, "id", self._id)
            task = parsed.line.tasks.add(id=name)
            self._read_times(row, task)
            if len(parsed.faults) > faults:
                parsed.unread |= {f"{path}.id", f"{path}.duration"}
            self._study.read(row, task)
            self._read_the_rest(row, task)
            self._read_frequency(row, task)
        parsed.time_unit = self._times.unit
        for field in filter(self._table.has, NAME_FIELDS):
            self._note_similar_names(field, parsed)

    def walks(self) -> list[float]:
        """The walk that follows each task, if the table has a column of those."""
        rows = self._table.rows if self._table.has("walk") else ()
        return [self._times.read(row, "walk") or 0 for row in rows]

    def _note_similar_names(self, field: str, parsed: ParsedLine) -> None:
        """Names are compared exactly, and no list of them would catch a slip."""
        spellings: dict[str, str] = {}
        for name in dict.fromkeys(filter(None, map(attrgetter(field), parsed.line.tasks))):
            if (first := spellings.setdefault(folded(name) or name, name)) != name:
                message = f'"{first}" and "{name}" count as two {field.replace("_", " ")}s.'
                self._table.note(f"{message} If they are one, spell them alike.")

    def _read_times(self, row: Row, task: Task) -> None:
        read = partial(self._times.read, row)
        if (duration := read("duration")) is not None:
            task.duration = duration
        for model in self._models:
            if (duration := read(model_field(model))) is not None:
                task.model_durations[model] = duration
        if self._table.sheet.merged:
            columns = self._table.columns(*self._time_fields)
            if any((row.number, column) in self._table.sheet.merged for column in columns):
                self._table.fault(row, "its time is merged with the one above. Give each its own.")

    def _read_the_rest(self, row: Row, task: Task) -> None:
        table = self._table
        if (proportion := self._shares.read(row)) is not None:
            task.proportion = proportion
        task.description = " ".join(table.read_list(row, "description", _description))
        for column in table.columns("labels"):
            for text in table.read_at(row, column, _description) or ():
                task.labels[table.header.get(column, letter(column))] = text
        for field in NUMBER_FIELDS:
            number = table.read(row, field, self._numbers.optional)
            if number is not None:
                setattr(task, field, number)
        for field, read_name in self._names.items():
            if not is_blank(table.cell(row, field)):
                setattr(task, field, table.read(row, field, read_name) or "")
        for field, names in self._lists.items():
            getattr(task, field).extend(table.read_list(row, field, names.several))

    def _read_frequency(self, row: Row, task: Task) -> None:
        """Work that is done several times on a unit is one longer task."""
        table = self._table
        count = table.read(row, "frequency", self._numbers.frequency)
        if count is None or count == 1:
            return
        if count < 1 and not task.model_durations:
            share = task.proportion if task.HasField("proportion") else 1
            task.proportion = multiplied(share, count)
            return
        scale(task, count, sqrt(count))
        task.machine_time = multiplied(task.machine_time, count)
        task.ergonomic_score = multiplied(task.ergonomic_score, count)


def _description(cell: str) -> list[str]:
    return [str(cell) if isinstance(cell, Date) else read_text(cell)]
