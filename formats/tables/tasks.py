"""Reads the task table, all but its precedence."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter

from taktline.formats.draft import Draft
from taktline.formats.tables.durations import Durations, times_over
from taktline.formats.tables.frequency import read_frequency
from taktline.formats.tables.names import ANY, Names, id_reader, is_blank
from taktline.formats.tables.quoting import read_text
from taktline.formats.tables.rule_fields import (
    NAME_FIELDS,
    NUMBER_FIELDS,
    STATION_FIELDS,
    TOOL_FIELDS,
)
from taktline.formats.tables.shares import Shares
from taktline.formats.tables.sheet import Date, Row
from taktline.formats.tables.table import Table
from taktline.formats.tables.task_columns import model_field
from taktline.formats.tables.vocabulary import folded
from taktline.v1.line_pb2 import Line, Task


def station_names(line: Line) -> Names:
    return Names((station.id for station in line.stations), nothing=ANY)


def tool_names(line: Line) -> Names:
    offered = (tool for station in line.stations for tool in station.tools)
    return Names(offered, complete=False, nothing=["0"])


def time_fields(table: Table, line: Line) -> list[str]:
    fields = ["duration", *(model_field(model.id) for model in line.models)]
    return list(filter(table.has, fields))


class TaskReader:
    def __init__(self, table: Table, plant: Line, total_volume: float | None) -> None:
        """`plant` has the stations and models that the tasks may refer to."""
        self._table = table
        self._time_fields = time_fields(table, plant)
        self._models = [model.id for model in plant.models if table.has(model_field(model.id))]
        self._numbers = table.numbers(
            *self._time_fields, "proportion", "volume", *NUMBER_FIELDS, "frequency"
        )
        self._times = Durations(table, self._time_fields, self._numbers)
        self._times.settle()
        self._shares = Shares(table, self._numbers, total_volume)
        self._id = id_reader(table.cells("id"))
        self._names = {field: id_reader(table.cells(field)) for field in NAME_FIELDS}
        self._lists = dict.fromkeys(TOOL_FIELDS, tool_names(plant))
        self._lists |= dict.fromkeys(STATION_FIELDS, station_names(plant))

    def read(self, draft: Draft) -> None:
        draft.places["tasks"] = self._table.place
        for index, row in enumerate(self._table.rows):
            path, faults = f"tasks[{index}]", len(draft.faults)
            draft.places[path] = self._table.sheet.place(row)
            numbered = not self._table.has("id")
            name = str(index + 1) if numbered else self._table.read(row, "id", self._id)
            task = draft.line.tasks.add(id=name)
            self._read_times(row, task)
            if len(draft.faults) > faults:
                draft.unread |= {f"{path}.id", f"{path}.duration"}
            self._read_the_rest(row, task)
            self._read_frequency(row, task)
        draft.time_unit = self._times.unit
        for field in filter(self._table.has, NAME_FIELDS):
            self._note_twin_names(field, draft)
        if self._table.has("frequency"):
            label = self._table.label(self._table.taken["frequency"][0])
            message = f"{label} is how often a task is done on a unit: 4 is four times its time."
            draft.note(self._table.sheet.place(), message)

    def _note_twin_names(self, field: str, draft: Draft) -> None:
        """Names are compared exactly, and no list of them would catch a slip."""
        spellings: dict[str, str] = {}
        for name in dict.fromkeys(filter(None, map(attrgetter(field), draft.line.tasks))):
            if (twin := spellings.setdefault(folded(name) or name, name)) != name:
                message = f'"{twin}" and "{name}" count as two {field.replace("_", " ")}s.'
                draft.note(
                    self._table.sheet.place(), f"{message} If they are one, spell them alike."
                )

    def _read_times(self, row: Row, task: Task) -> None:
        read = partial(self._times.read, row)
        if (duration := read("duration")) is not None:
            task.duration = duration
        for model in self._models:
            if (duration := read(model_field(model))) is not None:
                task.model_durations[model] = duration
        if self._table.sheet.merged:
            columns = (at for field in self._time_fields for at in self._table.taken[field])
            if any((row.number, column) in self._table.sheet.merged for column in columns):
                self._table.fault(row, "its time is merged with the one above. Give each its own.")

    def _read_the_rest(self, row: Row, task: Task) -> None:
        table = self._table
        if (proportion := self._shares.read(row)) is not None:
            task.proportion = proportion
        task.description = " ".join(table.read_list(row, "description", _description))
        for field in NUMBER_FIELDS:
            number = table.read(row, field, partial(_unless_blank, self._numbers.plain))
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
        count = table.read(row, "frequency", partial(read_frequency, self._numbers))
        if count is None or count == 1:
            return
        if count < 1 and not task.model_durations:
            share = task.proportion if task.HasField("proportion") else 1
            task.proportion = times_over(share, count)
            return
        if task.HasField("duration"):
            task.duration = times_over(task.duration, count)
        for model, duration in list(task.model_durations.items()):
            task.model_durations[model] = times_over(duration, count)
        task.ergonomic_score = times_over(task.ergonomic_score, count)


def _unless_blank(reader: Callable[[str], float], cell: str) -> float | None:
    """Only a dash says "none" among numbers. `NaN` or `n/a` is a figure that went missing."""
    return None if is_blank(cell) and not any(map(str.isalpha, cell)) else reader(cell)


def _description(cell: str) -> list[str]:
    return [str(cell) if isinstance(cell, Date) else read_text(cell)]
