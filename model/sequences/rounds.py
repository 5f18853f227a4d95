"""A worker's tasks in the order of work, and their time on each kind of order."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from taktline.model.orders.book import Mask
from taktline.model.problem.lists import Ints
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.v1.solution_pb2 import Balance


class Round(NamedTuple):
    """All that a worker's overload depends on, but for the sequence."""

    tasks: tuple[str, ...]
    copies: int
    drift: int
    times: tuple[int, ...] = ()
    """The tasks' times in the balance, on a line with people."""


class Term(NamedTuple):
    """Time that the orders of a condition and a model need. None stands for any model."""

    when: str
    model: str | None
    time: int


def rounds_of(line: ValidLine, balance: Balance) -> list[Round]:
    """Each worker's round in a valid balance."""
    line = line.under(balance.assignments)
    work, copies = defaultdict(list), defaultdict[str, int](lambda: 1)
    for each in sorted(balance.assignments, key=lambda each: (ticks(each.start), ticks(each.end))):
        work[each.station, each.worker].append(each.task)
        copies[each.station] = max(copies[each.station], line.copies_needed.get(each.task, 1))
    times = line.duration if line.message.people else {}
    return [
        Round(tuple(own), copies[at], line.drift(at), tuple(times[task] for task in own if times))
        for (at, _), own in work.items()
    ]


def terms_of(line: ValidLine, name: str, weighted: int | None = None) -> Iterator[Term]:
    """A task's time, scaled as its `weighted` one is if that is given. No order is in two terms."""
    task = line.tasks[name]
    if task.model_durations:
        for model, time in sorted(task.model_durations.items()):
            if time:
                yield Term(task.when, model, line.raw_time(name, time, weighted))
    else:
        yield Term(task.when, None, line.raw_time(name, task.duration, weighted))


def kinds_in(line: ValidLine, when: str, model: str | None) -> Mask:
    """The kinds of order that a term is for."""
    meeting = line.book.meets(when)
    return meeting if model is None else meeting & line.book.of_model(model)


def round_times(line: ValidLine, own: Round) -> Ints:
    """For each kind, the tasks that it needs, and the ways between those."""
    tasks, times, needs = own.tasks, np.zeros(len(line.book.counts), np.int64), []
    for turn, name in enumerate(tasks):
        needs.append(np.zeros(len(times), bool))
        for when, model, time in terms_of(line, name, own.times[turn] if own.times else None):
            kinds = kinds_in(line, when, model)
            times += time * kinds
            needs[-1] |= kinds
    for origin in range(len(tasks) if line.has_transitions else 0):
        # Each kind goes on to the next task that it needs, round the end if need be.
        on_the_way = needs[origin].copy()
        for step in range(origin + 1, origin + len(tasks) + 1):
            returning, to = divmod(step, len(tasks))
            times += line.between(tasks[origin], tasks[to], bool(returning)) * (
                on_the_way & needs[to]
            )
            on_the_way &= ~needs[to]
            if not on_the_way.any():
                break
    return times
