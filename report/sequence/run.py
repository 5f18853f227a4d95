"""Runs a sequence down the line once, and keeps the sums that a page shows. Times are in ticks."""

from itertools import islice

import numpy as np

from taktline.model.problem.lists import Ints
from taktline.model.sequences.costs import Workforce
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.report.charts.bins import MOST_BINS, Bins
from taktline.report.sequence.staffing import Staffing

MOST_CELLS = 1_000_000
"""The heat map has about this many cells at most, since they decide the size of the page."""
FEWEST_BINS = 100
CARS_AT_A_TIME = 256
"""About this many workpieces are run at a time, since a month's would not fit in memory."""


class OverloadRun:
    """Overload and lateness, by workpiece, by worker and by both.

    A worker's *lateness* on a workpiece is how long past the cycle they leave it, and so how late
    they start their next. One worker stands for all copies of the station.
    """

    def __init__(self, line: ValidLine, balance: Timetable, orders: list[str], kinds: Ints) -> None:
        self.workforce = workforce = Workforce(line, balance)
        self._cycles = workforce.copies * line.cycle
        cars, workers = len(orders), len(workforce.seats)
        self.bins = Bins(cars, min(MOST_BINS, max(FEWEST_BINS, MOST_CELLS // workers)))
        self.staffing = Staffing(line, balance, workforce, cars)

        self.by_car, self.own_by_car, self.calls_by_car = np.zeros((3, cars), np.int64)
        """Each workpiece's overload, the part left by an on-time start, and its workers helped."""
        self.by_worker, self.calls_by_worker, self.late_by_worker = np.zeros((3, workers), np.int64)
        """Each worker's overload, and their numbers of workpieces with overload and lateness."""
        self.by_kind = np.zeros(workforce.times.shape, np.int64)
        """The overload, by kind of order and worker."""
        cells = np.zeros((4, self.bins.count, workers), np.int64)
        self.mean_lateness, self.worst_lateness, self.mean_overload, self.worst_overload = cells
        """The mean and the worst of lateness and overload, by bin and worker."""

        steps, size = workforce.run(orders), self.bins.size * -(-CARS_AT_A_TIME // self.bins.size)
        for first in range(0, cars, size):
            start, overload = np.array(list(islice(steps, size))).swapaxes(0, 1)
            self._add(first, kinds[first : first + size], start, overload)

    def _add(self, first: int, kinds: Ints, start: Ints, overload: Ints) -> None:
        """Adds whole bins of workpieces to the sums, from the position `first` on."""
        overrun = self.workforce.times[kinds] - self._cycles
        lateness = np.maximum(0, start + overrun - overload)
        cars = slice(first, first + len(kinds))
        self.by_car[cars] = overload.sum(axis=1)
        self.own_by_car[cars] = np.maximum(0, overrun - self.workforce.drifts).sum(axis=1)
        self.calls_by_car[cars] = np.count_nonzero(overload, axis=1)
        self.by_worker += overload.sum(axis=0)
        self.calls_by_worker += np.count_nonzero(overload, axis=0)
        self.late_by_worker += np.count_nonzero(lateness, axis=0)

        car, worker = np.nonzero(overload)
        np.add.at(self.by_kind, (kinds[car], worker), overload[car, worker])
        self.staffing.add(first + car, worker, overload[car, worker])

        bins = self.bins
        own = slice(first // bins.size, -(-cars.stop // bins.size))
        self.mean_lateness[own], self.worst_lateness[own] = bins.mean(lateness), bins.most(lateness)
        self.mean_overload[own], self.worst_overload[own] = bins.mean(overload), bins.most(overload)
