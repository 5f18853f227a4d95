"""What the `.alb` and `.IN2` formats share: numbered tasks, and a row for each arc."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from taktline.formats.files.limits import MOST_TASKS, require_at_most
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.v1.line_pb2 import Line

MOST_LINES = 4 * MOST_TASKS
"""A file may have a time and three arcs for each task."""

NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
ARC = re.compile(r"(\w+)\s*,\s*(\w+)")


class TextRow(NamedTuple):
    """A row of the file, numbered from 1, without the spaces around it."""

    number: int
    text: str

    @property
    def place(self) -> str:
        """How a message names the row."""
        return f"row {self.number}"

    def fault(self, message: str) -> Fault:
        """A fault at this row."""
        return Fault(self.place, message)

    def unexpected(self, expected: str) -> Fault:
        """A fault that says what the row should hold, and what it does."""
        return self.fault(f'expected {expected}, but found "{self.text[:60]}".')


def filled_rows(text: str) -> list[TextRow]:
    """The rows that are not empty."""
    require_at_most(MOST_LINES, text.count("\n"), "rows")
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    return [TextRow(number, row) for number, row in stripped if row]


def add_task(row: TextRow, name: str, time: str, expected: str, parsed: ParsedLine) -> None:
    """Adds a task. It stays if its time is no number, or each of its arcs would be a fault too."""
    path = f"tasks[{len(parsed.line.tasks)}]"
    parsed.places[path] = row.place
    parsed.line.tasks.add(id=name, duration=float(time) if NUMBER.fullmatch(time) else 0)
    if not (name and NUMBER.fullmatch(time)):
        parsed.faults.append(row.unexpected(expected))
        parsed.unread.add(f"{path}.id")


def read_arcs(rows: Iterable[TextRow], parsed: ParsedLine) -> None:
    """Adds each row's arc to the predecessors of its later task."""
    tasks = Ids("task", parsed.line.tasks)
    for row in rows:
        if not (match := ARC.fullmatch(row.text)):
            parsed.faults.append(row.unexpected('a task and its successor, such as "3,7"'))
            continue
        before, after = match.groups()
        if (index := tasks.row.get(after)) is None:
            lead = f'task "{before}" precedes'
            parsed.faults.append(tasks.unknown(row.place, lead, after, besides=before))
            continue
        predecessors = parsed.line.tasks[index].predecessors
        parsed.places[f"tasks[{index}].predecessors[{len(predecessors)}]"] = row.place
        predecessors.append(before)


def arc_rows(line: Line) -> list[str]:
    """A row such as `3,7` for each arc."""
    return [f"{before},{task.id}" for task in line.tasks for before in task.predecessors]


def numbered(line: Line) -> Line:
    """The tasks numbered from 1 in their order, with their weighted durations and precedence."""
    numbers = {task.id: str(row) for row, task in enumerate(line.tasks, 1)}
    graph = Line()
    for task, duration in zip(line.tasks, ValidLine(line).durations, strict=True):
        predecessors = [numbers[name] for name in task.predecessors]
        graph.tasks.add(id=numbers[task.id], duration=number(duration), predecessors=predecessors)
    return graph
