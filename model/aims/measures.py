"""What each block adds to a worker: load, strain, and time on each model."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem import Plan
from taktline.model.problem.lists import Ints
from taktline.model.problem.names import Names
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks

LOAD, STRAIN, MODELS = 0, 1, 2
"""The columns of the measures. From `MODELS` on there is one for each model."""

Totals = NDArray[np.float64]
"""A row for each worker, by station and number, with the sum of each measure for one cycle."""


class Measures(NamedTuple):
    """The amounts that the second aims add up for each worker."""

    amounts: Ints
    """The ticks of each block and measure. Strain counts here even on a line with no limit."""
    shares: NDArray[np.float64]
    """Each model's share of the demand."""
    cycle: int
    """The cycle in ticks."""

    def totals(self, plan: Plan) -> Totals:
        """Each worker's sums. At a station of several copies, they are divided by the copies."""
        seats = plan.seats()
        manned = np.flatnonzero(np.bincount(seats))
        copies = np.ones(int(seats.max(initial=0)) + 1)
        copies[seats] = plan.copies
        return np.column_stack([(np.bincount(seats, x) / copies)[manned] for x in self.amounts.T])


def measure(line: ValidLine, names: Names, wanted: Collection[int | None] = ()) -> Measures:
    """The line's measures. Unless they are `wanted`, strain is zero and models have no columns."""
    models = MODELS in wanted
    scores = line.scores if STRAIN in wanted else [0] * len(line.scores)
    columns = [names.durations, scores, *(model_times(line, names.durations) if models else [])]
    amounts = np.zeros((len(names.blocks.tasks), len(columns)), np.int64)
    np.add.at(amounts, names.blocks.owners, np.array(columns, np.int64).T)
    demands = np.array(list(line.demands.values()) if models else [], np.float64)
    demands /= demands.max(initial=0) or 1
    return Measures(amounts, demands / (demands.sum() or 1), line.cycle)


def model_times(line: ValidLine, otherwise: list[int]) -> list[list[int]]:
    """The ticks of each model and task. `otherwise` is for tasks that do not vary by model.

    A task with a condition counts with its mean over the model's orders.
    """
    varying = [(row, line.columns.messages[row]) for row in line.columns.varying]
    columns = [list(otherwise) for _ in line.demands]
    for column, (model, demand) in zip(columns, line.demands.items(), strict=True):
        for row, task in varying:
            time = ticks(task.model_durations.get(model, task.duration))
            if task.when:
                time = time * line.book.demand(task.when, model) // int(demand or 1)
            column[row] = time
    return columns
