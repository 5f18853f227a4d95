"""Numbers of a line that are missing, out of range, or given in two ways at once."""

import math
import sys
from collections.abc import Iterator

from taktline.model.errors import Fault
from taktline.model.weights import TICKS, ticks, weigh
from taktline.v1.line_pb2 import Line, Task

LARGEST_NUMBER = 10**9
"""With six decimals that makes the fifteen digits that a double always keeps."""
LARGEST_TOTAL = 10**12
"""In ticks, sums up to this fit 64-bit integers with room to spare."""


def number_faults(line: Line, needs_cycle: bool) -> Iterator[Fault]:
    if needs_cycle or line.HasField("cycle_time"):
        yield from _cycle(line)
    yield from _places(line)
    yield from _range("ergonomic_limit", "the ergonomic limit", line.ergonomic_limit)
    yield from _demands(line)
    for row, task in enumerate(line.tasks):
        if not _plainly_sound(task):
            yield from _task(f"tasks[{row}]", task)


def total_faults(line: Line) -> Iterator[Fault]:
    """Needs a line that can be weighed: sound numbers, and no unknown model."""
    unweighted = sum(
        (sum(task.model_durations.values()) if line.models else 0)
        + task.duration
        + task.ergonomic_score
        for task in line.tasks
    )
    if unweighted < LARGEST_TOTAL / 2:  # Weights only shrink values, and weighing is slow.
        return
    for what, values in zip(("durations", "ergonomic scores"), weigh(line), strict=True):
        if sum(values) > LARGEST_TOTAL * TICKS:
            yield Fault(
                "tasks",
                f"the weighted {what} sum to more than {LARGEST_TOTAL:,}, "
                "which is too large for exact millionths. Use a larger unit.",
            )


def _cycle(line: Line) -> Iterator[Fault]:
    if not line.HasField("cycle_time"):
        yield Fault("cycle_time", "the cycle time is missing.")
    elif faults := list(_range("cycle_time", "the cycle time", line.cycle_time)):
        yield from faults
    elif ticks(line.cycle_time) == 0:
        yield Fault(
            "cycle_time", f"the cycle time is {line.cycle_time:g}, but must be at least 0.000001."
        )


def _places(line: Line) -> Iterator[Fault]:
    if (places := line.max_workers_per_station) < 0:
        yield Fault(
            "max_workers_per_station", f"the number of places is {places}, but cannot be negative."
        )
    for row, station in enumerate(line.stations):
        if station.max_workers < 0:
            yield Fault(
                f"stations[{row}].max_workers",
                f'station "{station.id}" has {station.max_workers} places. Give 0 to close it.',
            )


def _demands(line: Line) -> Iterator[Fault]:
    for row, model in enumerate(line.models):
        place, what = f"models[{row}].demand", f'the demand of model "{model.id}"'
        if not model.HasField("demand"):
            yield Fault(place, f"{what} is missing.")
        yield from _range(place, what, model.demand, most=sys.float_info.max)
    if line.models and all(model.HasField("demand") and not model.demand for model in line.models):
        yield Fault("models", "the total demand is 0. Give at least one model a demand.")


def _plainly_sound(task: Task) -> bool:
    """Spares nearly every task of a large line the wording of faults that it does not have."""
    return (
        task.HasField("duration")
        and 0 <= task.duration <= LARGEST_NUMBER
        and 0 <= task.ergonomic_score <= LARGEST_NUMBER
        and 0 <= task.proportion <= 1
        and not task.model_durations
    )


def _task(path: str, task: Task) -> Iterator[Fault]:
    name = f'task "{task.id}"'
    if task.model_durations:
        for field in ("duration", "proportion"):
            if task.HasField(field):
                yield Fault(
                    f"{path}.{field}",
                    f"{name} has both a {field} and model_durations. Give one or the other.",
                )
    elif not task.HasField("duration"):
        yield Fault(f"{path}.duration", f"{name} has no duration. Give 0 if it takes no time.")

    yield from _range(f"{path}.duration", f"the duration of {name}", task.duration)
    if 1 < task.proportion < math.inf:
        yield Fault(
            f"{path}.proportion",
            f"the proportion of {name} is {task.proportion:.15g}, but must be from 0 to 1.",
        )
    else:
        yield from _range(f"{path}.proportion", f"the proportion of {name}", task.proportion)
    yield from _range(f"{path}.ergonomic_score", f"the score of {name}", task.ergonomic_score)
    for model, time in sorted(task.model_durations.items()):
        what = f'the duration of {name} on model "{model}"'
        yield from _range(f'{path}.model_durations["{model}"]', what, time)


def _range(place: str, what: str, value: float, most: float = LARGEST_NUMBER) -> Iterator[Fault]:
    if not math.isfinite(value):
        yield Fault(place, f"{what} is {value}, but must be a finite number.")
    elif value < 0:
        yield Fault(place, f"{what} is {value:.15g}, but cannot be negative.")
    elif value > most:
        yield Fault(
            place,
            f"{what} is {value:.15g}, which is too large for exact millionths. "
            f"Use a larger unit, so that it is at most {most:,}.",
        )
