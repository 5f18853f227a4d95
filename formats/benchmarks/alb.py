"""The `.alb` format of the public benchmark sets: tasks, precedence, setups and sides."""

import re
from typing import NamedTuple

from taktline.formats.benchmarks import alb_floor
from taktline.formats.benchmarks.graph_rows import (
    NUMBER,
    TextRow,
    arc_rows,
    filled_rows,
    numbered,
    read_arcs,
)
from taktline.formats.files.findings import refusal
from taktline.formats.files.limits import MOST_STATIONS, MOST_TASKS, require_at_most
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.model.errors import Fault
from taktline.model.weights import ticks
from taktline.model.wording import amount
from taktline.v1.line_pb2 import Line

COUNT, CYCLE, TIMES, ARCS = "number of tasks", "cycle time", "task times", "precedence relations"
STATIONS, DIRECTIONS = "number of stations", "task directions"
FORWARD, BACKWARD = "setup times forward", "setup times backward"
# The order strength is a statistic of the graph, so nothing is lost by passing over it.
KNOWN_SECTIONS = (
    COUNT,
    CYCLE,
    STATIONS,
    "order strength",
    TIMES,
    DIRECTIONS,
    ARCS,
    FORWARD,
    BACKWARD,
    "end",
)

_TASK_TIME = re.compile(r"(\w+)(?:\s*:\s*|\s+)(\S+)")


class _Section(NamedTuple):
    heading: TextRow
    rows: list[TextRow]


def read_alb(text: str, parsed: ParsedLine) -> None:
    """Fills in the parsed line, and adds the faults of the text to it."""
    sections = _sections(text, parsed.faults)
    for name in (COUNT, TIMES, ARCS):
        if name not in sections:
            parsed.faults.append(Fault("", f"the section <{name}> is missing."))
    if CYCLE in sections:
        _cycle(sections[CYCLE], parsed)
    if STATIONS in sections:
        _stations(sections[STATIONS], parsed)
    if TIMES not in sections:
        parsed.unread.add("tasks")
        return
    _tasks(sections[TIMES], parsed)
    if COUNT in sections:
        _count(sections[COUNT], len(sections[TIMES].rows), parsed)
    if ARCS in sections:
        read_arcs(sections[ARCS].rows, parsed)
    if DIRECTIONS in sections:
        alb_floor.read_directions(sections[DIRECTIONS].rows, parsed)
    if first := sections.get(FORWARD) or sections.get(BACKWARD):
        parsed.places["setups"] = first.heading.place
        forward, backward = (sections[n].rows if n in sections else [] for n in (FORWARD, BACKWARD))
        alb_floor.read_setups(forward, backward, parsed)


def _sections(text: str, faults: list[Fault]) -> dict[str, _Section]:
    rows = filled_rows(text)
    sections: dict[str, _Section] = {}
    current = None
    for row in rows:
        if row.text[0] == "<" and row.text[-1] == ">":
            name, current = " ".join(row.text[1:-1].lower().split()), _Section(row, [])
            if "end" in sections:
                # Published files keep notes here. A part of a line is no note.
                if name in KNOWN_SECTIONS:
                    message = f"more follows <end>: the section <{name}>. A file holds one line."
                    faults.append(row.fault(message))
                    break
            elif name not in KNOWN_SECTIONS:
                message = f"Taktline cannot honour the section <{name}>. "
                faults.append(row.fault(message + "Remove it, or write the line as JSON."))
            elif sections.setdefault(name, current) is not current:
                faults.append(row.fault(f"the section <{name}> comes twice."))
        elif current and current is sections.get("end"):
            faults.append(row.fault("more follows <end>. A note there needs a <heading>."))
            break
        elif current:
            current.rows.append(row)
        else:
            place, message = row.unexpected(f"a section such as <{COUNT}>")
            raise refusal(message, place)
    if "end" not in sections:
        faults.append(rows[-1].fault("the file stops here, without <end>. Is it cut short?"))
    return sections


def _only_row(section: _Section, parsed: ParsedLine) -> TextRow | None:
    if len(section.rows) == 1:
        return section.rows[0]
    message = f"{section.heading.text} needs one number, but has {len(section.rows)} rows."
    parsed.faults.append(section.heading.fault(message))
    return None


def _cycle(section: _Section, parsed: ParsedLine) -> None:
    if not section.rows:
        return
    row = _only_row(section, parsed)
    if row and NUMBER.fullmatch(row.text):
        parsed.line.cycle_time = float(row.text)
        parsed.places["cycle_time"] = row.place
        return
    parsed.unread.add("cycle_time")
    if row:
        parsed.faults.append(row.unexpected("a cycle time such as 1000 or 12.5"))


def _stations(section: _Section, parsed: ParsedLine) -> None:
    row = _only_row(section, parsed)
    if row and re.fullmatch("[0-9]{1,9}", row.text) and 1 <= int(row.text) <= MOST_STATIONS:
        for number in range(1, int(row.text) + 1):
            parsed.line.stations.add(id=str(number))
        parsed.counts_stations = True
        parsed.places["stations"] = row.place
        return
    parsed.unread.add("cycle_time")
    if row:
        parsed.faults.append(row.unexpected(f"a number of stations from 1 to {MOST_STATIONS:,}"))


def _count(section: _Section, listed: int, parsed: ParsedLine) -> None:
    if not (row := _only_row(section, parsed)):
        return
    if not re.fullmatch("[0-9]{1,9}", row.text):
        parsed.faults.append(row.unexpected("the number of tasks"))
    elif int(row.text) != listed:
        message = f"the file announces {row.text} tasks, but <{TIMES}> lists {listed}."
        parsed.faults.append(row.fault(message))


def _tasks(section: _Section, parsed: ParsedLine) -> None:
    require_at_most(MOST_TASKS, len(section.rows), "tasks")
    parsed.places["tasks"] = section.heading.place
    for index, row in enumerate(section.rows):
        path = f"tasks[{index}]"
        parsed.places[path] = row.place
        match = _TASK_TIME.fullmatch(row.text)
        if match and NUMBER.fullmatch(match[2]):
            parsed.line.tasks.add(id=match[1], duration=float(match[2]))
        else:
            parsed.faults.append(row.unexpected('a task and its time, such as "7 12.5"'))
            # The task stays, or every arc that names it would be a fault too.
            parsed.line.tasks.add(id=re.split(r"\W", row.text)[0], duration=0)
            parsed.unread.add(f"{path}.id")


def held_by_alb(line: Line) -> Line:
    """As much of the line as the format holds, with its tasks and stations numbered from 1."""
    kept = numbered(line)
    if line.HasField("cycle_time"):
        kept.cycle_time = line.cycle_time
    for number in range(1, len(line.stations) + 1):
        kept.stations.add(id=str(number))
    alb_floor.keep_setups(line, kept)
    alb_floor.keep_sides(line, kept)
    return kept


def to_alb(line: Line) -> str:
    """The text of the file, for a line that has been through `held_by_alb`."""
    cycle = [amount(ticks(line.cycle_time))] if line.HasField("cycle_time") else []
    sections: dict[str, list[str] | None] = {
        COUNT: [str(len(line.tasks))],
        CYCLE: cycle if cycle or not line.stations else None,
        STATIONS: [str(len(line.stations))] if line.stations else None,
        TIMES: [f"{task.id} {amount(ticks(task.duration))}" for task in line.tasks],
        DIRECTIONS: alb_floor.direction_rows(line) if line.places else None,
        ARCS: arc_rows(line),
        FORWARD: alb_floor.setup_rows(line, returning=False) if line.setups else None,
        BACKWARD: alb_floor.setup_rows(line, returning=True) if line.setups else None,
        "end": [],
    }
    written = ([f"<{name}>", *rows] for name, rows in sections.items() if rows is not None)
    return "\n\n".join(map("\n".join, written)) + "\n"
