"""The generated lines that the trials solve."""

import random

from google.protobuf.json_format import ParseDict

from benchmarks.start_up import TEN_TASKS
from taktline import Line


def ten_tasks() -> Line:
    """A small line whose optimum is proven at once."""
    return ParseDict(TEN_TASKS, Line())


def endless_line() -> Line:
    """A balance at once, better ones for a while, and no proof.

    Precedence keeps the long tasks from pairing up well. With two places at a station no bound
    sees that, and the line is too long for CP-SAT.
    """
    draw = random.Random(1)
    line = Line(name="endless", cycle_time=1000, max_workers_per_station=2)
    for row in range(600):
        before = [f"T{row - gap}" for gap in draw.sample(range(1, 9), 2) if gap <= row]
        line.tasks.add(id=f"T{row}", duration=draw.randint(250, 700), predecessors=before)
    return line
