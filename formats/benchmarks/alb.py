"""The `.alb` format of the public benchmark sets: tasks, precedence, setups and sides."""

import re
from typing import NamedTuple

from taktline.formats.benchmarks import alb_floor
from taktline.formats.benchmarks.graph_rows import (
    NUMBER,
    TextRow,
    add_task,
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
from taktline.v1.line_pb2 import Line, Station

COUNT, CYCLE, TIMES, ARCS = "number of tasks", "cycle time", "task times", "precedence relations"
STATIONS, DIRECTIONS = "number of stations", "task directions"
SAFETY = "z_alpha"
FORWARD, BACKWARD = "setup times forward", "setup times backward"
# The order strength is a statistic of the graph, so nothing is lost by passing over it.
PASSED_OVER = ("order strength", "end")
KNOWN_SECTIONS = (
    COUNT,
    CYCLE,
    STATIONS,
    TIMES,
    DIRECTIONS,
    ARCS,
    FORWARD,
    BACKWARD,
    SAFETY,
    *PASSED_OVER,
)

_POSITIVE = re.compile("0*[1-9][0-9]{0,8}")
_TIME_AND_VARIANCE = re.compile(
    r"([0-9]+(?:\.[0-9]+)?)\s+([0-9]+(?:\.[0-9]+)?(?:[eE]-?[0-9]{1,2})?)"
)
_TASK_TIME = re.compile(r"(\w*)(?:(?:\s*:|\s)\s*(.*))?")


class _Section(NamedTuple):
    heading: TextRow
    rows: list[TextRow]


def read_alb(text: str, parsed: ParsedLine) -> None:
    """Fills in the parsed line, and adds the faults of the text to it."""
    sections = _sections(text, parsed.faults)
    for name in (COUNT, TIMES, ARCS):
        if name not in sections:
            parsed.faults.append(Fault("", f"the section <{name}> is missing."))
    if CYCLE in sections and sections[CYCLE].rows:
        if row := _figure(sections[CYCLE], NUMBER, "a cycle time such as 1000 or 12.5", parsed):
            parsed.line.cycle_time, parsed.places["cycle_time"] = float(row.text), row.place
        else:
            parsed.unread.add("cycle_time")
    if STATIONS in sections:
        _stations(sections[STATIONS], parsed)
    if TIMES not in sections:
        parsed.unread.add("tasks")
        return
    if SAFETY in sections and (
        row := _figure(sections[SAFETY], NUMBER, "a number such as 1.645", parsed)
    ):
        parsed.line.safety_deviations, parsed.places["safety_deviations"] = (
            float(row.text),
            row.place,
        )
    _tasks(sections[TIMES], SAFETY in sections, parsed)
    count = COUNT in sections and _figure(sections[COUNT], _POSITIVE, "the number of tasks", parsed)
    if count and int(count.text) != (listed := len(parsed.line.tasks)):
        message = f"the file announces {count.text} tasks, but <{TIMES}> lists {listed}."
        parsed.fault(count.place, message)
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


def _figure(
    section: _Section, pattern: re.Pattern[str], expected: str, parsed: ParsedLine
) -> TextRow | None:
    """The only row of a section that holds one number, or None after a fault."""
    heading, rows = section
    if len(rows) != 1:
        parsed.fault(heading.place, f"{heading.text} needs one number, but has {len(rows)} rows.")
    elif not pattern.fullmatch(rows[0].text):
        parsed.faults.append(rows[0].unexpected(expected))
    else:
        return rows[0]
    return None


def _stations(section: _Section, parsed: ParsedLine) -> None:
    if not (row := _figure(section, _POSITIVE, "a number of stations from 1 up", parsed)):
        parsed.unread.add("cycle_time")
        return
    require_at_most(MOST_STATIONS, int(row.text), "stations", row.place)
    parsed.line.stations.extend(_numbered_stations(int(row.text)))
    parsed.counts_stations, parsed.workers = True, int(row.text)
    parsed.places["stations"] = parsed.places["workers"] = row.place


def _numbered_stations(count: int) -> list[Station]:
    return [Station(id=str(number)) for number in range(1, count + 1)]


def _tasks(section: _Section, has_variances: bool, parsed: ParsedLine) -> None:
    require_at_most(MOST_TASKS, len(section.rows), "tasks")
    parsed.places["tasks"] = section.heading.place
    for row in section.rows:
        name, time = _TASK_TIME.findall(row.text)[0]
        if has_variances and (pair := _TIME_AND_VARIANCE.fullmatch(time)):
            add_task(row, name, pair[1], "", parsed)
            parsed.line.tasks[-1].deviation = round(float(pair[2]) ** 0.5, 6)
        else:
            add_task(row, name, time, 'a task and its time, such as "7 12.5"', parsed)


def held_by_alb(line: Line) -> Line:
    """As much of the line as the format holds, with its tasks and stations numbered from 1."""
    kept = numbered(line)
    if line.HasField("cycle_time"):
        kept.cycle_time = line.cycle_time
    kept.stations.extend(_numbered_stations(len(line.stations)))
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
