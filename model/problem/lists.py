"""A list of lists of numbers, packed into two arrays so that compiled code can read it."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]


class Lists(NamedTuple):
    """Row `k` is `items[starts[k] : starts[k + 1]]`."""

    starts: Ints
    items: Ints

    @staticmethod
    def of(rows: Sequence[Collection[int]]) -> "Lists":
        """Packs the rows."""
        sizes = np.fromiter(map(len, rows), np.int64, len(rows))
        return Lists.sized(sizes, np.fromiter(chain.from_iterable(rows), np.int64))

    @staticmethod
    def sparse(rows: Mapping[int, Ints], row_count: int) -> "Lists":
        """Packs the rows that are given by their numbers. All others are empty."""
        sizes = np.zeros(row_count, np.int64)
        sizes[list(rows)] = list(map(len, rows.values()))
        return Lists.sized(sizes, np.concatenate([sizes[:0], *map(rows.__getitem__, sorted(rows))]))

    @staticmethod
    def of_pairs(rows: Ints, items: Ints, row_count: int) -> "Lists":
        """Puts each item in the row given beside it: once, and in rising order."""
        width = int(items.max(initial=0)) + 1
        pairs = np.sort(rows * width + items)
        rows, items = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], width)
        return Lists.sized(np.bincount(rows, minlength=row_count), items)

    @staticmethod
    def sized(sizes: Ints, items: Ints) -> "Lists":
        """Cuts the items into rows of these sizes."""
        return Lists(np.concatenate(([0], np.cumsum(sizes))).astype(np.int64), items)

    @staticmethod
    def grouped(rows: Ints, items: Ints, row_count: int) -> "Lists":
        """Puts each item in the row given beside it, keeping their order."""
        sizes = np.bincount(rows, minlength=row_count)
        return Lists.sized(sizes, items[np.argsort(rows, kind="stable")])

    def rows(self) -> list[list[int]]:
        """Unpacks the rows."""
        items = self.items.tolist()
        return [items[begin:end] for begin, end in pairwise(self.starts.tolist())]

    def sizes(self) -> Ints:
        """The length of each row."""
        return np.diff(self.starts)

    def owners(self) -> Ints:
        """The row of each item."""
        return np.repeat(np.arange(len(self.starts) - 1), self.sizes())

    def bits(self) -> Ints:
        """Each row as a number, with the bit of each of its items set."""
        bits = np.zeros(len(self.starts) - 1, np.int64)
        np.bitwise_or.at(bits, self.owners(), 1 << self.items)
        return bits

    def inverse(self, item_count: int) -> "Lists":
        """For each item, the rows that hold it."""
        return Lists.grouped(self.items, self.owners(), item_count)

    def take(self, rows: Ints) -> "Lists":
        """The given rows, in the given order."""
        sizes = self.starts[rows + 1] - self.starts[rows]
        shifts = np.repeat(self.starts[rows] - (np.cumsum(sizes) - sizes), sizes)
        return Lists.sized(sizes, self.items[np.arange(len(shifts)) + shifts])

    def renumbered(self, numbers: Ints) -> "Lists":
        """Each item replaced by its new number, or dropped where that is negative."""
        items = numbers[self.items]
        kept = np.concatenate(([0], np.cumsum(items >= 0))).astype(np.int64)
        return Lists(kept[self.starts], items[items >= 0])

    def followed_by(self, other: "Lists") -> "Lists":
        """These rows, and then the other's."""
        sizes = np.concatenate((self.sizes(), other.sizes()))
        return Lists.sized(sizes, np.concatenate((self.items, other.items)))

    def groups(self) -> "Lists":
        """The rows with at least two items: a rule about fewer says nothing."""
        return self.take(np.flatnonzero(self.sizes() > 1))
