"""Shares out the overload among the options and models.

A worker's overload on a workpiece goes to what makes that workpiece longer for them than the
average one, in proportion to the time that each adds. Tasks for an option and for its absence are
set against each other first, since a car with a sunroof is spared the plain roof.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from taktline.model.orders.book import Mask
from taktline.model.orders.conditions import parse, written
from taktline.model.problem.lists import Ints
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.report.sequence.run import OverloadRun


class Cause(NamedTuple):
    """A condition or a model, with its part of the overload."""

    name: str
    cars: int
    """The number of workpieces that meet the condition, or are of the model."""
    overload: float
    worker: int
    """The row in the workforce of the worker who has most of this overload."""


def causes(line: ValidLine, run: OverloadRun) -> list[Cause]:
    """The causes of overload, largest first. A workpiece that nothing makes longer has none."""
    shares: dict[str, Counter[int]] = defaultdict(Counter)
    cars: dict[str, int] = {}
    for worker in np.flatnonzero(run.by_worker).tolist():
        kinds = np.flatnonzero(run.by_kind[:, worker])
        added = _added_times(line, run.workforce.rounds[worker], kinds)
        rate = run.by_kind[kinds, worker] / np.maximum(1, sum(added.values()))
        for subject, time in added.items():
            for name, meeting in _sides(line, subject):
                if share := (rate * time) @ meeting[kinds]:
                    shares[name][worker] += share
                    cars[name] = cars.get(name) or int(line.book.counts @ meeting)
    found = (
        Cause(name, cars[name], own.total(), own.most_common(1)[0][0])
        for name, own in shares.items()
    )
    return sorted(found, key=lambda cause: -cause.overload)


def _added_times(line: ValidLine, tasks: list[str], kinds: Ints) -> dict[str, Ints]:
    """The time above their average that each subject's tasks take on each kind of order."""
    added: dict[str, Ints] = defaultdict(lambda: np.zeros(len(kinds), np.int64))
    for name in tasks:
        task = line.tasks[name]
        if task.when or task.model_durations:
            times = added[_subject(task.when)]
            times -= line.duration[name]
            for meeting, time in line.book.raw_times(task):
                times += meeting[kinds] * ticks(time)
    return {subject: times.clip(0) for subject, times in added.items()}


def _subject(when: str) -> str:
    """The one name that a condition asks for or rules out, or else the whole condition.

    A task without a condition varies by model, which is the subject "".
    """
    if not when:
        return ""
    condition = parse(when)
    while not isinstance(condition, str) and condition.operator == "not":
        condition = condition.operands[0]
    return written(condition) if isinstance(condition, str) else when


def _sides(line: ValidLine, subject: str) -> Iterator[tuple[str, Mask]]:
    """The ways in which orders differ in a subject, each with its name."""
    book = line.book
    if subject:
        yield subject, book.meets(subject)
        yield f"not {subject}", ~book.meets(subject)
    else:
        yield from ((written(model), book.of_model(model)) for model in book.models)
