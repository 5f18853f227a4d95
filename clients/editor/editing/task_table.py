"""The tasks as a grid of text that the planner types or pastes into."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from taktline.formats.files.limits import MOST_TASKS, require_at_most
from taktline.formats.reading.hints import MODEL_PREFIX, Hints
from taktline.formats.tables.cells.names import NameLookup, is_blank
from taktline.formats.tables.cells.numbers import NumberReader, TimeReader, is_numeric
from taktline.formats.tables.cells.sheet import CellError, cleaned
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.formats.times.units import unit_named
from taktline.model.errors import Fault, InputError
from taktline.model.rules import TASK_RULES
from taktline.v1.line_pb2 import Line, Task

LABEL_PREFIX = "label:"
Cells = Mapping[str, str]
"""The texts of one row, by field."""

_TITLES = {
    "id": "Task",
    "description": "Description",
    "duration": "Time",
    "predecessors": "Predecessors",
    "zone": "Zone",
}


class TaskGrid:
    """The columns of a line's tasks, and the text of each cell."""

    def __init__(self, line: Line) -> None:
        self.titles = dict(_TITLES)
        """The title of each column, by its field."""
        models = sorted({model for task in line.tasks for model in task.model_durations})
        self.titles |= {MODEL_PREFIX + model: f"Time {model}" for model in models}
        labels = sorted({label for task in line.tasks for label in task.labels})
        self.titles |= {LABEL_PREFIX + label: label for label in labels}
        self._names = NameLookup(task.id for task in line.tasks)

    def text(self, task: Task, field: str) -> str:
        """What the task's cell shows."""
        if field == "predecessors":
            return self._names.cell(task.predecessors[:]) if task.predecessors else ""
        if field.startswith(LABEL_PREFIX):
            return task.labels.get(field.removeprefix(LABEL_PREFIX), "")
        if field.startswith(MODEL_PREFIX):
            time = task.model_durations.get(field.removeprefix(MODEL_PREFIX))
            return "" if time is None else f"{time:.15g}"
        if field == "duration":
            return f"{task.duration:.15g}" if task.HasField("duration") else ""
        return str(getattr(task, field))

    def pasted(self, text: str, field: str, tasks: Sequence[str]) -> list[Cells]:
        """The rows of a spreadsheet's cells, pasted at that column of the first of these tasks.

        Their own header decides the columns if they have one, and their own ids the tasks.
        """
        try:
            rows = [row for row in csv.reader(io.StringIO(text), "excel-tab") if any(row)]
        except csv.Error as error:
            raise InputError([Fault("", f"the pasted text is no table: {error}.")]) from None
        require_at_most(MOST_TASKS, len(rows), "rows")
        fields = list(self.titles)[list(self.titles).index(field) :]
        headed = [self._field_of(header) for header in rows[0]] if rows[1:] else []
        is_header = bool(headed) and not any(map(is_numeric, rows[0]))
        if is_header and len(self.titles.keys() & headed) >= min(2, len(headed)):
            fields, rows = headed, rows[1:]
            if len(set(fields)) < len(fields):
                raise InputError([Fault("", "two of the pasted columns mean the same. Keep one.")])
        if any(any(row[len(fields) :]) for row in rows):
            message = "the pasted rows have more columns than the table. Copy their header too."
            raise InputError([Fault("", message)])
        cells = [dict(zip(fields, row, strict=False)) for row in rows]
        if "id" in fields:
            return list(cells)
        if len(cells) > len(tasks):
            message = f"{len(cells)} rows were pasted on {len(tasks)}. Copy their tasks' ids too."
            raise InputError([Fault("", message)])
        return [row | {"id": task} for row, task in zip(cells, tasks, strict=False)]

    def _field_of(self, header: str) -> str:
        own = [field for field, title in self.titles.items() if title == header.strip()]
        known = [field for field in TASKS.fields(header) if field in _TITLES]
        return (own or known or [LABEL_PREFIX + header.strip()])[0]


def fill_in(line: Line, rows: Sequence[Cells]) -> None:
    """Puts each row into the task with its id, or into a new one. Raises `InputError`."""
    tasks, faults = {task.id: task for task in line.tasks}, []
    names = [row.get("id", "") for row in rows]
    names = [name if name in tasks else cleaned(name) for name in names]
    if not all(names) or len(set(names)) < len(names):
        raise InputError([Fault("", "each row needs a task's id, and no two the same.")])
    tasks |= {name: line.tasks.add(id=name, duration=0) for name in names if name not in tasks}
    times = [text for row in rows for field, text in row.items() if field.startswith("duration")]
    numbers = NumberReader(times, "\t", Hints())
    time_reader = TimeReader(times, [], numbers, Hints())
    reader = _CellReader(NameLookup(tasks), time_reader, unit_named(line.time_unit))
    for name, row in zip(names, rows, strict=True):
        # A task's own time comes last, as it gives way to any time for a model.
        for field in sorted(row.keys() - {"id"}, key="duration".__eq__):
            try:
                reader.put(tasks[name], field, cleaned(row[field]))
            except CellError as error:
                title = _TITLES.get(field, field)
                faults.append(Fault(f'task "{name}"', f'column "{title}" {error}'))
    if faults:
        raise InputError(faults)


class _CellReader(NamedTuple):
    names: NameLookup
    times: TimeReader
    unit: str | None

    def time(self, text: str) -> float:
        time = self.times.read(text)
        if self.times.unit not in (None, self.unit):
            own = f"are in {self.unit}" if self.unit else "have no unit"
            raise CellError(f"is in {self.times.unit}, but the line's times {own}.")
        return time

    def put(self, task: Task, field: str, text: str) -> None:
        key = field.partition(":")[2]
        if field == "predecessors":
            task.predecessors[:] = self.names.several(text) if text else []
        elif field.startswith(LABEL_PREFIX) and text:
            task.labels[key] = text
        elif field.startswith(LABEL_PREFIX):
            task.labels.pop(key, None)
        elif not field.startswith("duration"):
            setattr(task, field, text)
        elif is_blank(text) and key:
            task.model_durations.pop(key, None)
        elif is_blank(text):
            task.ClearField("duration")
        elif key:
            task.model_durations[key] = self.time(text)
            task.ClearField("duration")
        else:
            task.duration = self.time(text)
            task.ClearField("model_durations")


def rename(line: Line, old: str, new: str) -> None:
    """Gives a task another id everywhere. With "", the task goes, and its order is handed on."""
    [(row, task)] = [(row, each) for row, each in enumerate(line.tasks) if each.id == old]
    heirs = [new] if new else task.predecessors[:]

    def replaced(names: Sequence[str], by: list[str]) -> list[str]:
        return list(dict.fromkeys(n for name in names for n in (by if name == old else [name])))

    for each in line.tasks:
        if old in each.predecessors:
            each.predecessors[:] = replaced(each.predecessors, heirs)
    for groups in (getattr(line.rules, field) for field in TASK_RULES):
        for group in [each for each in groups if old in each.tasks]:
            group.tasks[:] = replaced(group.tasks, [new] if new else [])
            if len(group.tasks) < 2:
                groups.remove(group)
    for at, setup in reversed(list(enumerate(line.setups))):
        if new:
            setup.origin, setup.destination = (
                new if end == old else end for end in (setup.origin, setup.destination)
            )
        elif old in (setup.origin, setup.destination):
            del line.setups[at]
    task.id = new
    if not new:
        del line.tasks[row]
