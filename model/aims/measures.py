"""What each block adds to a worker: load, strain, and time on each model."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.people import TimeTable
from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.names import Names
from taktline.model.problem.staffing import task_entries
from taktline.model.problem.windows import Window
from taktline.model.valid_line import ValidLine

LOAD, STRAIN, MODELS = 0, 1, 2
"""The columns of the measures. From `MODELS` on there is one for each model."""

Totals = NDArray[np.float64]
"""A row for each worker, by station and number, with the sum of each measure for one cycle."""


class Measures(NamedTuple):
    """The amounts that the second aims add up for each worker."""

    amounts: Ints
    """The ticks of each block and measure. Strain counts here even on a line with no limit.
    The times are those of the quickest people."""
    shares: NDArray[np.float64]
    """Each model's share of the demand."""
    cycle: int
    """The cycle in ticks."""

    people: tuple[TimeTable, Lists] | None = None
    """The people's times in ticks, and each block's tasks."""

    def of(self, plan: Plan) -> Ints:
        """The amounts with the times of the plan's people."""
        if not self.people:
            return self.amounts
        table, tasks = self.people
        times = table.times[task_entries(table, tasks, plan.people)]
        loads, least = np.add.reduceat(times, tasks.starts[:-1]), self.amounts[:, LOAD]
        amounts = np.rint(self.amounts * (loads / np.maximum(least, 1))[:, None]).astype(np.int64)
        amounts[:, LOAD], amounts[:, STRAIN] = loads, self.amounts[:, STRAIN]
        return amounts

    def within(self, window: Window) -> "Measures":
        """The measures of a window's blocks."""
        people = self.people and (self.people[0], window.problem.tasks)
        return self._replace(amounts=self.amounts[window.blocks], people=people)

    def totals(self, plan: Plan) -> Totals:
        """Each worker's sums. At a station of several copies, they are divided by the copies."""
        seats = plan.seats()
        manned = np.flatnonzero(np.bincount(seats))
        copies = np.ones(int(seats.max(initial=0)) + 1)
        copies[seats] = plan.copies
        return np.column_stack([(np.bincount(seats, x) / copies)[manned] for x in self.of(plan).T])


def measure(line: ValidLine, names: Names, wanted: Collection[int | None] = ()) -> Measures:
    """The line's measures. Unless they are `wanted`, strain is zero and models have no columns."""
    models = MODELS in wanted
    scores = line.scores if STRAIN in wanted else [0] * len(line.scores)
    columns = [names.durations, scores, *(model_times(line.quickest) if models else [])]
    amounts = np.zeros((len(names.blocks.tasks), len(columns)), np.int64)
    np.add.at(amounts, names.blocks.owners, np.array(columns, np.int64).T)
    demands = np.array(list(line.demands.values()) if models else [], np.float64)
    demands /= demands.max(initial=0) or 1
    people = (names.staff.table, Lists.of(names.blocks.tasks)) if names.staff else None
    return Measures(amounts, demands / (demands.sum() or 1), line.cycle, people)


def model_times(line: ValidLine) -> list[list[int]]:
    """The ticks of each model and task. One that does not vary by model has its weighted time.

    A task with a condition counts with its mean over the model's orders.
    """
    varying = [(row, line.columns.messages[row]) for row in line.columns.varying]
    columns = [list(line.durations) for _ in line.demands]
    for column, (model, demand) in zip(columns, line.demands.items(), strict=True):
        for row, task in varying:
            time = line.raw_time(task.id, task.model_durations.get(model, task.duration))
            if task.when:
                time = time * line.book.demand(task.when, model) // int(demand or 1)
            column[row] = time
    return columns
