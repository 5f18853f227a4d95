"""What each task adds to its worker's safety margin. A problem that has this is in ticks."""

from collections.abc import Iterable
from math import ceil
from typing import NamedTuple

import numpy as np

from taktline.model.margins import Margins, unit_of_squares
from taktline.model.problem.lists import Ints
from taktline.model.valid_line import ValidLine


class Spread(NamedTuple):
    """A task has an entry for each time that it can take, as in a `TimeTable`."""

    margins: Margins
    starts: Ints
    deviations: Ints
    squares: Ints
    """The square of each entry's own margin, in `unit`s and rounded up. A worker's add up."""
    unit: int
    """The ticks in one unit of a square's root. It is 1 unless the deviations are very large."""

    def least_square(self, entries: Iterable[int]) -> int:
        """The sum of these entries' squares, rounded down as a proof needs it."""
        return self.margins.square(self.deviations[list(entries)].tolist()) // self.unit**2

    def margin(self, entries: Iterable[int]) -> int:
        """The exact margin of a worker who has these entries."""
        return self.margins.of(self.deviations[list(entries)].tolist())


def spread_of(line: ValidLine) -> Spread:
    """The entries of a line with a safety margin."""
    margins, starts, times = line.margins, np.arange(len(line.tasks) + 1), line.durations
    if line.message.people:
        starts, times = line.staff.table.starts, line.staff.table.times.tolist()
    rows = np.repeat(np.arange(len(line.tasks)), np.diff(starts)).tolist()
    deviations = np.array(list(map(margins.deviation, rows, times)), np.int64)
    unit = unit_of_squares(margins.square(deviations[starts[1:] - 1].tolist()))
    distinct, number = np.unique(deviations, return_inverse=True)
    squares = [ceil(margins.square([each]) / unit**2) for each in distinct.tolist()]
    return Spread(margins, starts, deviations, np.array(squares, np.int64)[number], unit)
