"""The tasks as a grid of text that the planner types or pastes into."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_TASKS, require_at_most
from taktline.formats.reading.hints import MODEL_PREFIX, Hints
from taktline.formats.tables.cells.names import NameLookup, is_blank
from taktline.formats.tables.cells.numbers import NumberReader, TimeReader, is_numeric
from taktline.formats.tables.cells.sheet import CellError, cleaned
from taktline.formats.tables.cells.synonyms import TASKS
from taktline.model.errors import Fault, InputError
from taktline.model.rules import TASK_RULES
from taktline.model.time_units import unit_named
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


_IF_USED = {"skill": "Skill", "deviation": "Deviation", "machine_time": "Machine time"}
_FURTHER_TIMES = ("deviation", "machine_time")


class TaskGrid:
    """The columns of a line's tasks, and the text of each cell."""

    def __init__(self, line: Line) -> None:
        self.titles = dict(_TITLES)
        """The title of each column, by its field."""
        used = {field.name for task in line.tasks for field, _ in task.ListFields()}
        self.titles |= {field: title for field, title in _IF_USED.items() if field in used}
        self.titles |= {MODEL_PREFIX + model.id: f"Time {model.id}" for model in line.models}
        labels = sorted({label for task in line.tasks for label in task.labels})
        self.titles |= {LABEL_PREFIX + label: label for label in labels}
        self._names = NameLookup(task.id for task in line.tasks)
        self._unit = unit_named(line.time_unit)

    def text(self, task: Task, field: str) -> str:
        """What the task's cell shows."""
        if field == "predecessors":
            return self._names.cell(task.predecessors[:]) if task.predecessors else ""
        if field.startswith(LABEL_PREFIX):
            return task.labels.get(field.removeprefix(LABEL_PREFIX), "")
        if field.startswith(MODEL_PREFIX):
            time = task.model_durations.get(field.removeprefix(MODEL_PREFIX))
            return "" if time is None else f"{time:.15g}"
        if field in ("duration", *_FURTHER_TIMES):
            times = {each.name: value for each, value in task.ListFields()}
            return f"{times[field]:.15g}" if field in times else ""
        return str(getattr(task, field))

    def pasted(self, text: str, field: str, tasks: Sequence[str]) -> list[Cells]:
        """The rows of a spreadsheet's cells, pasted at that column of the first of these tasks.

        Their own header decides the columns if they have one, and their own ids the tasks.
        """
        try:
            rows = list(csv.reader(io.StringIO(text), "excel-tab"))
        except csv.Error as error:
            raise refusal(f"the pasted text is no table: {error}.") from None
        require_at_most(MOST_TASKS, len(rows), "rows")
        fields = list(self.titles)[list(self.titles).index(field) :]
        if has_header := bool(rows[1:]) and self._is_header(rows[0]):
            fields = list(map(self._field_of, rows.pop(0)))
            if len(set(fields)) < len(fields):
                raise refusal("two of the pasted columns mean the same. Keep one.")
        if any(any(row[len(fields) :]) for row in rows):
            raise refusal("the pasted rows have more columns than the table. Copy their header.")
        # A blank cell of a single column arrives as an empty line, and keeps its place.
        cells = [dict(zip(fields, row or [""], strict=False)) for row in rows]
        if "id" in fields:
            cells = [row for row in cells if any(row.values())]
            if not has_header and all(is_numeric(row.get("description", "x")) for row in cells):
                raise refusal("the second column would be the description. Copy the header too.")
            return list(cells)
        if len(cells) > len(tasks):
            raise refusal(f"{len(cells)} rows were pasted on {len(tasks)}. Copy their ids too.")
        return [row | {"id": task} for row, task in zip(cells, tasks, strict=False)]

    def _is_header(self, row: Sequence[str]) -> bool:
        known = [cell for cell in row if cell.strip() in self.titles.values() or TASKS.fields(cell)]
        is_data = any(map(is_numeric, row)) or not row
        return not is_data and len(known) >= min(2, len(row))

    def _field_of(self, header: str) -> str:
        """A column that would mean something else in a file is refused, and not made a label."""
        if own := [field for field, title in self.titles.items() if title == header.strip()]:
            return own[0]
        meant = TASKS.fields(header)
        field = next((each for each in meant if each in _TITLES), LABEL_PREFIX + header.strip())
        if meant and field not in _TITLES:
            raise refusal(f'the column "{header}" cannot be pasted here. Open its file instead.')
        unit = TimeReader([], [header], NumberReader([], "\t", Hints()), Hints()).unit
        if field == "duration" and unit not in (None, self._unit):
            raise refusal(f'the column "{header}" {_other_unit(unit, self._unit)}')
        return field


def matching(line: Line, words: str) -> list[tuple[int, Task]]:
    """The tasks whose id or description holds the words, each with its row."""
    words, rows = words.casefold().strip(), enumerate(line.tasks)
    return [(row, t) for row, t in rows if words in f"{t.id}\n{t.description}".casefold()]


def _other_unit(unit: str | None, of_line: str | None) -> str:
    own = f"are in {of_line}" if of_line else "have no unit"
    return f"is in {unit}, but the line's times {own}."


def fill_in(line: Line, rows: Sequence[Cells]) -> None:
    """Puts each row into the task with its id, or into a new one. Raises `InputError`."""
    tasks, faults = {task.id: task for task in line.tasks}, []
    names = [row.get("id", "") for row in rows]
    names = [name if name in tasks else cleaned(name) for name in names]
    if not all(names) or len(set(names)) < len(names):
        raise refusal("each row needs a task's id, and no two the same.")
    tasks |= {name: line.tasks.add(id=name, duration=0) for name in names if name not in tasks}
    times = [text for row in rows for field, text in row.items() if field.startswith("duration")]
    numbers = NumberReader(times, "\t", Hints())
    time_reader = TimeReader(times, [], numbers, Hints())
    models = [model.id for model in line.models]
    reader = _CellReader(NameLookup(tasks), time_reader, unit_named(line.time_unit), models)
    for name, row in zip(names, rows, strict=True):
        # A task's own time comes first, as it gives way to any time for a model.
        for field in sorted(row.keys() - {"id"}, key="duration".__ne__):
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
    models: list[str]

    def time(self, text: str) -> float:
        time = self.times.read(text)
        if self.times.unit not in (None, self.unit):
            raise CellError(_other_unit(self.times.unit, self.unit))
        return time

    def put(self, task: Task, field: str, text: str) -> None:
        key = field.partition(":")[2]
        if field == "predecessors":
            task.predecessors[:] = self.names.several(text) if text else []
        elif field.startswith(LABEL_PREFIX) and text:
            task.labels[key] = text
        elif field.startswith(LABEL_PREFIX):
            task.labels.pop(key, None)
        elif field in _FURTHER_TIMES:
            task.ClearField(field)  # type: ignore[arg-type]
            if not is_blank(text):
                setattr(task, field, self.time(text))
        elif not field.startswith("duration"):
            setattr(task, field, text)
        elif is_blank(text) and key:
            task.model_durations.pop(key, None)
        elif is_blank(text):
            task.ClearField("duration")
        elif key:
            if task.duration:  # The other models go on taking the time that all of them took.
                task.model_durations.update(dict.fromkeys(self.models, task.duration))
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
    for person in line.people:
        person.excluded_tasks[:] = replaced(person.excluded_tasks, [new] if new else [])
        if (time := person.durations.pop(old, None)) is not None and new:
            person.durations[new] = time
    task.id = new
    if not new:
        del line.tasks[row]
