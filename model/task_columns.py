"""A line's tasks, field by field. Reading a message is slow, so each field is read once."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, repeat
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.ids import Ids
from taktline.v1.line_pb2 import Task

Rows = NDArray[np.int64]
"""Positions in the line's list of tasks."""
Floats = NDArray[np.float64]


class Arcs(NamedTuple):
    """Pairs of tasks, of which the first comes before the second."""

    before: Rows
    after: Rows


class TaskColumns(Ids):
    """Each column has an entry for each task, in their order. The tasks need not be well-formed."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self.messages = tasks[:]
        super().__init__("task", self.messages)
        self._lists: dict[str, dict[int, list[str]]] = {}

    @cached_property
    def durations(self) -> Floats:
        """The tasks' durations as they are given, before any weights."""
        return np.array([task.duration for task in self.messages], np.float64)

    @cached_property
    def scores(self) -> Floats:
        """The tasks' ergonomic scores as they are given, before any weights."""
        return np.array([task.ergonomic_score for task in self.messages], np.float64)

    @cached_property
    def proportions(self) -> Floats:
        """The tasks' proportions, with 1 where none is given."""
        given = [task.proportion if task.HasField("proportion") else 1.0 for task in self.messages]
        return np.array(given, np.float64)

    @cached_property
    def zones(self) -> list[str]:
        """The tasks' zones, with an empty one for work beside the line."""
        return [task.zone for task in self.messages]

    @cached_property
    def conditional(self) -> list[int]:
        """The rows with a `when`."""
        return [row for row, task in enumerate(self.messages) if task.when]

    @cached_property
    def by_model(self) -> list[int]:
        """The rows with `model_durations`."""
        return [row for row, task in enumerate(self.messages) if task.model_durations]

    @cached_property
    def varying(self) -> list[int]:
        """The rows whose time depends on the order or the model."""
        return sorted({*self.conditional, *self.by_model})

    @cached_property
    def arcs(self) -> Arcs:
        """Each predecessor with its task, as they are listed. One that is no task has row -1."""
        listed = [task.predecessors[:] for task in self.messages]
        after = np.repeat(np.arange(len(listed), dtype=np.int64), list(map(len, listed)))
        return Arcs(self.rows_of(list(chain.from_iterable(listed))), after)

    def lists(self, field: str) -> dict[int, list[str]]:
        """By row, the lists of names that this field holds. Empty ones are left out."""
        if field not in self._lists:
            own = enumerate(map(attrgetter(field), self.messages))
            self._lists[field] = {row: names[:] for row, names in own if names}
        return self._lists[field]

    def rows_of(self, names: Sequence[str]) -> Rows:
        """The row of each id, or -1 if no task has it."""
        return np.fromiter(map(self.row.get, names, repeat(-1)), np.int64, len(names))
