"""A line as the classic problem, SALBP-1, has it: durations, precedence and a cycle."""

from math import gcd
from typing import NamedTuple

from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.v1.line_pb2 import Line

LARGEST_SUM = 2**31 // 6
"""didppy's integers have 32 bits, and one of its bounds triples the durations."""


class ClassicLine(NamedTuple):
    """A line's cycle, durations and predecessors as small integers, by the tasks' rows."""

    cycle: int
    durations: list[int]
    predecessors: list[list[int]]
    unit: int
    """Ticks in one unit of the cycle and the durations."""


def simplified(line: Line) -> ClassicLine | None:
    """None if the line has more to it. Zones do not matter to a worker who is alone."""
    if (
        line.stations
        or line.people
        or line.u_shaped
        or line.safety_deviations
        or line.HasField("ergonomic_limit")
        or line.rules.ListFields()
        or (line.HasField("max_workers_per_station") and line.max_workers_per_station != 1)
    ):
        return None
    cycle, durations = ticks(line.cycle_time), ValidLine(line).durations
    unit = gcd(cycle, *durations)
    if max(durations) > cycle or (cycle + sum(durations)) // unit > LARGEST_SUM:
        return None
    row = {task.id: number for number, task in enumerate(line.tasks)}
    predecessors = [[row[name] for name in task.predecessors] for task in line.tasks]
    return ClassicLine(cycle // unit, [time // unit for time in durations], predecessors, unit)
