"""Faults of what a task's weighted duration and score are made of."""

import math
import sys
from collections.abc import Iterator

import numpy as np

from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.task_columns import TaskColumns
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER, LARGEST_TOTAL, TICKS, range_faults
from taktline.v1.line_pb2 import Line, Model, Task

MOST_BUFFER = 1000
MOST_DEVIATIONS = 10
"""The highest variation, and the most safety deviations. More is a percentage taken for a share."""


def weight_faults(line: Line, tasks: TaskColumns) -> Iterator[Fault]:
    """Times, scores, proportions and demands that are missing, out of range or given twice."""
    yield from _demands(line)
    for row in _doubtful(tasks):
        yield from _task(f"tasks[{row}]", tasks.messages[row])
    yield from Ids("model", line.models).faults()
    yield from _spreads(line, tasks)
    # An order book can stand in for the list of models.
    models = line.models or [Model(id=name) for name in {order.model for order in line.orders}]
    yield from _unknown_models(tasks, Ids("model", models))


def total_faults(line: ValidLine) -> Iterator[Fault]:
    """Totals that are too large. It takes a line without `weight_faults`."""
    tasks = line.columns
    unweighted = tasks.durations.sum() + tasks.scores.sum()
    unweighted += sum(sum(tasks.messages[row].model_durations.values()) for row in tasks.by_model)
    has_margin = bool(line.message.safety_deviations)
    if unweighted < LARGEST_TOTAL / 2 and not has_margin:  # Weights only shrink values.
        return
    totals = {"durations": line.durations, "ergonomic scores": line.scores}
    if has_margin:
        totals["margins"] = [int(line.margins.safety * sum(line.deviation.values()))]
    for what, values in totals.items():
        if sum(values) > LARGEST_TOTAL * TICKS:
            yield Fault(
                "tasks",
                f"the weighted {what} sum to more than {LARGEST_TOTAL:,}, "
                "which is too large for exact millionths. Use a larger unit.",
            )


def _spreads(line: Line, tasks: TaskColumns) -> Iterator[Fault]:
    """The faults of the figures that say how times vary, and of the machines' times."""
    yield from range_faults("variation", "the variation", line.variation, MOST_DEVIATIONS)
    what = "the number of safety deviations"
    yield from range_faults("safety_deviations", what, line.safety_deviations, MOST_DEVIATIONS)
    places = {f"stations[{row}].buffer": each.buffer for row, each in enumerate(line.stations)}
    for place, count in {"buffer": line.buffer, **places}.items():
        if not 0 <= count <= MOST_BUFFER:
            yield Fault(place, f"a buffer has 0 to {MOST_BUFFER:,} places, not {count:,}.")
    for row, task in enumerate(tasks.messages):
        for field in ("deviation", "machine_time") if task.deviation or task.machine_time else ():
            what = f'the {field.replace("_", " ")} of task "{task.id}"'
            yield from range_faults(f"tasks[{row}].{field}", what, getattr(task, field))


def _demands(line: Line) -> Iterator[Fault]:
    for row, model in enumerate(line.models):
        place, what = f"models[{row}].demand", f'the demand of model "{model.id}"'
        if not (model.HasField("demand") or line.orders):
            yield Fault(place, f"{what} is missing.")
        yield from range_faults(place, what, model.demand, most=sys.float_info.max)
    is_zero = [model.HasField("demand") and not model.demand for model in line.models]
    if is_zero and all(is_zero) and not line.orders:
        yield Fault("models", "the total demand is 0. Give at least one model a demand.")


def _doubtful(tasks: TaskColumns) -> list[int]:
    """The rows of the tasks that may have faults. Wording those of every task would be slow."""
    is_sound = (
        ((tasks.durations > 0) & (tasks.durations <= LARGEST_NUMBER))
        & ((tasks.scores >= 0) & (tasks.scores <= LARGEST_NUMBER))
        & ((tasks.proportions >= 0) & (tasks.proportions <= 1))
    )
    is_sound[tasks.by_model] = False
    return [int(row) for row in np.flatnonzero(~is_sound)]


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

    yield from range_faults(f"{path}.duration", f"the duration of {name}", task.duration)
    if 1 < task.proportion < math.inf:
        yield Fault(
            f"{path}.proportion",
            f"the proportion of {name} is {task.proportion:.15g}, but must be from 0 to 1.",
        )
    else:
        yield from range_faults(f"{path}.proportion", f"the proportion of {name}", task.proportion)
    yield from range_faults(f"{path}.ergonomic_score", f"the score of {name}", task.ergonomic_score)
    for model, time in sorted(task.model_durations.items()):
        what = f'the duration of {name} on model "{model}"'
        yield from range_faults(f'{path}.model_durations["{model}"]', what, time)


def _unknown_models(tasks: TaskColumns, models: Ids) -> Iterator[Fault]:
    for row in tasks.by_model:
        task = tasks.messages[row]
        for name in sorted(task.model_durations):
            if name not in models.row:
                place = f'tasks[{row}].model_durations["{name}"]'
                yield models.unknown(place, f'task "{task.id}" has a duration for', name)
