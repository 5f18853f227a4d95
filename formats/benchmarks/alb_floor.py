"""The sections of an `.alb` file that give setup times, and the side that a task is done from."""

import re
from collections.abc import Sequence

from taktline.formats.benchmarks.graph_rows import NUMBER, TextRow
from taktline.formats.files.limits import require_at_most
from taktline.formats.reading.parsed_line import ParsedLine
from taktline.formats.reading.sides import EITHER, LEFT, RIGHT, side_places
from taktline.model.ids import Ids
from taktline.model.rules.transitions import MOST_SETUPS
from taktline.model.weights import ticks
from taktline.model.wording import amount
from taktline.v1.line_pb2 import Line

_SETUP = re.compile(rf"(\w+)\s*,\s*(\w+)\s*:\s*({NUMBER.pattern})")
_DIRECTION = re.compile(rf"(\w+)(?:\s*:\s*|\s+)([{LEFT}{RIGHT}{EITHER}])", re.IGNORECASE)


def read_setups(
    forward: Sequence[TextRow], backward: Sequence[TextRow], parsed: ParsedLine
) -> None:
    """Adds the setups. A pair that one of the two sections leaves out takes no time there."""
    times, return_times = _setup_times(forward, parsed), _setup_times(backward, parsed)
    add = parsed.line.setups.add
    for pair in times | return_times:
        time, back = times.get(pair, 0), return_times.get(pair, 0)
        add(origin=pair[0], destination=pair[1], time=time, return_time=back)


def _setup_times(rows: Sequence[TextRow], parsed: ParsedLine) -> dict[tuple[str, str], float]:
    require_at_most(MOST_SETUPS, len(rows), "setups")
    tasks, times = Ids("task", parsed.line.tasks), dict[tuple[str, str], float]()
    unknown = set()
    for row in rows:
        match = _SETUP.fullmatch(row.text)
        if not match or match[3].startswith("-"):
            parsed.faults.append(row.unexpected('two tasks and a time from 0 up, such as "3,7:12"'))
        elif (pair := (match[1], match[2])) in times:
            message = f'the setup from "{pair[0]}" to "{pair[1]}" is given twice. Keep one.'
            parsed.faults.append(row.fault(message))
        elif pair[0] in tasks.row and pair[1] in tasks.row:
            times[pair] = float(match[3])
        elif (name := pair[pair[0] in tasks.row]) not in unknown:
            unknown.add(name)
            parsed.faults.append(tasks.unknown(row.place, "the setup names", name))
    return times


def read_directions(rows: Sequence[TextRow], parsed: ParsedLine) -> None:
    """Gives the line a left and a right place, and each task its side as a zone."""
    parsed.line.places.extend(side_places())
    tasks, seen = Ids("task", parsed.line.tasks), set()
    for row in rows:
        if not (match := _DIRECTION.fullmatch(row.text)):
            parsed.faults.append(row.unexpected('a task and L, R or E, such as "7 L"'))
        elif (name := match[1]) not in tasks.row:
            parsed.faults.append(tasks.unknown(row.place, "the direction is for", name))
        elif name in seen:
            parsed.faults.append(row.fault(f'task "{name}" has a direction already. Keep one.'))
        else:
            seen.add(name)
            if (side := match[2].upper()) != EITHER:
                parsed.line.tasks[tasks.row[name]].zone = side


def keep_setups(line: Line, graph: Line) -> None:
    """Copies the line's setups to the graph that `numbered` made of it."""
    numbers = {old.id: new.id for old, new in zip(line.tasks, graph.tasks, strict=True)}
    graph.setups.extend(line.setups)
    for setup in graph.setups:
        setup.origin, setup.destination = numbers[setup.origin], numbers[setup.destination]


def keep_sides(line: Line, graph: Line) -> None:
    """Makes two places the graph's left and right, if one or the other reaches every task."""
    if len(line.places) != 2:
        return
    sides = {(True, True): "", (True, False): LEFT, (False, True): RIGHT}
    left, right = (
        [not (task.zone and place.zones) or task.zone in place.zones for task in line.tasks]
        for place in line.places
    )
    zones = [sides.get(reached) for reached in zip(left, right, strict=True)]
    if None not in zones:
        graph.places.extend(side_places())
        for task, zone in zip(graph.tasks, zones, strict=True):
            task.zone = zone or ""


def setup_rows(line: Line, *, returning: bool) -> list[str]:
    """A row such as `3,7:12` for each setup that takes time."""
    times = (
        (each, each.return_time if returning and each.HasField("return_time") else each.time)
        for each in line.setups
    )
    return [f"{s.origin},{s.destination}:{amount(ticks(time))}" for s, time in times if time]


def direction_rows(line: Line) -> list[str]:
    """A row such as `7 L` for each task."""
    return [f"{task.id} {task.zone or EITHER}" for task in line.tasks]
