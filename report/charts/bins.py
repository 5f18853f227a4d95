"""Gathers a long series into few enough columns for a page."""

import numpy as np

from taktline.model.problem.lists import Ints
from taktline.report.numerals import round_values

MOST_BINS = 1000
"""A chart has at most this many bins, so that each has a pixel on a laptop's screen."""


class Bins:
    """Divides a series into `count` bins of `size` items each. The last bin may have fewer."""

    def __init__(self, items: int, most: int = MOST_BINS) -> None:
        self.items = items
        self.size = -(-items // most)
        self.count = -(-items // self.size)

    def most(self, values: Ints) -> Ints:
        """The largest value in each bin, along the first axis. The values begin with a bin."""
        return np.maximum.reduceat(values, np.arange(0, len(values), self.size))

    def mean(self, values: Ints) -> Ints:
        """The mean of each bin, along the first axis. It is rounded up, so only zeros give 0."""
        starts = np.arange(0, len(values), self.size)
        sizes = np.diff(starts, append=len(values))
        means: Ints = -(-np.add.reduceat(values, starts).T // sizes).T
        return means

    def at(self, items: float) -> float:
        """The point at which this number of items ends, as a share of the chart's width."""
        return items / (self.count * self.size)

    def labels(self, most: int) -> list[tuple[float, str]]:
        """Round numbers of items, counted from 1, each with its share of the chart's width."""
        numbers = sorted({1, *round_values(1, self.items, most)})
        return [(self.at(number - 0.5), f"{number:,}") for number in numbers]
