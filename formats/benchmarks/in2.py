"""Scholl's `.IN2` format: the number of tasks, their times in order, and arcs up to `-1,-1`."""

import re

from taktline.formats.benchmarks.graph_rows import (
    ARC,
    TextRow,
    add_task,
    arc_rows,
    filled_rows,
    read_arcs,
)
from taktline.formats.files.limits import MOST_TASKS, require_at_most
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.model.errors import InputError
from taktline.model.weights import ticks
from taktline.model.wording import amount
from taktline.v1.line_pb2 import Line

END = "-1,-1"


def read_in2(text: str, parsed: ParsedLine) -> None:
    """Fills in the parsed line. Raises `InputError` if the count of tasks is wrong."""
    first, *rows = filled_rows(text)
    if not re.fullmatch("[0-9]{1,18}", first.text):
        raise InputError([first.unexpected("the number of tasks")])
    count = int(first.text)
    require_at_most(MOST_TASKS, count, "tasks", first.place)
    listed = next((index for index, row in enumerate(rows) if "," in row.text), len(rows))
    if listed != count:
        message = f"the file announces {count} tasks, but has {listed} times before its first arc."
        raise InputError([first.fault(message)])
    for number, row in enumerate(rows[:count], 1):
        add_task(row, str(number), row.text, f"the time of task {number}", parsed)
    read_arcs(_up_to_end(rows[count:], parsed), parsed)


def to_in2(line: Line) -> str:
    """The text of the file, for a line that has been through `numbered`."""
    times = [amount(ticks(task.duration)) for task in line.tasks]
    return "\n".join([str(len(times)), *times, *arc_rows(line), END]) + "\n"


def _up_to_end(rows: list[TextRow], parsed: ParsedLine) -> list[TextRow]:
    """Published files cite their source after the end mark, which some of them leave out."""
    end = next((at for at, row in enumerate(rows) if "".join(row.text.split()) == END), None)
    if end is None:
        parsed.note("", f"the arcs do not end with {END}. Check that the file is whole.")
        return rows
    for row in rows[end + 1 :]:
        if ARC.fullmatch(row.text):
            parsed.faults.append(row.fault(f"this arc comes after the end mark {END}."))
    return rows[:end]
