"""Reads the task table, all but its precedence."""

from collections.abc import Callable
from functools import partial

from taktline.formats.draft import Draft
from taktline.formats.tables.durations import Durations, times_over
from taktline.formats.tables.frequency import read_frequency
from taktline.formats.tables.names import ANY, Names, id_reader, is_blank
from taktline.formats.tables.quoting import read_text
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
            *self._time_fields, "proportion", "volume", "ergonomic_score", "frequency"
        )
        self._times = Durations(table, self._time_fields, self._numbers)
        self._times.settle()
        self._shares = Shares(table, self._numbers, total_volume)
        self._id, self._zone = id_reader(table.cells("id")), id_reader(table.cells("zone"))
        self._stations, self._tools = station_names(plant), tool_names(plant)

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
        self._note_twin_zones(draft)
        if self._table.has("frequency"):
            label = self._table.label(self._table.taken["frequency"][0])
            message = f"{label} is how often a task is done on a unit: 4 is four times its time."
            draft.note(self._table.sheet.place(), message)

    def _note_twin_zones(self, draft: Draft) -> None:
        """Zones are compared exactly, and no list of them would catch a slip."""
        spellings: dict[str, str] = {}
        for zone in dict.fromkeys(task.zone for task in draft.line.tasks if task.zone):
            if (twin := spellings.setdefault(folded(zone) or zone, zone)) != zone:
                message = (
                    f'"{twin}" and "{zone}" count as two zones. If they are one, spell them alike.'
                )
                draft.note(self._table.sheet.place(), message)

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
        score = table.read(row, "ergonomic_score", partial(_unless_blank, self._numbers.plain))
        task.ergonomic_score = score or 0
        task.description = " ".join(table.read_list(row, "description", _description))
        if not is_blank(table.cell(row, "zone")):
            task.zone = table.read(row, "zone", self._zone) or ""
        task.tools.extend(table.read_list(row, "tools", self._tools.several))
        task.eligible_stations.extend(
            table.read_list(row, "eligible_stations", self._stations.several)
        )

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
