"""Pairs of blocks at one station whose starts are a fixed time apart."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from taktline.model.problem.lists import Ints


class Joints(NamedTuple):
    """Pairs of blocks that start a fixed time apart. The blocks of a pair may share a zone."""

    one: Ints
    other: Ints
    start_lag: Ints
    end_lag: Ints
    """How much later than the one the other starts, and ends."""

    @staticmethod
    def of(rows: Sequence[tuple[int, int, int]], lengths: list[int], unit: int) -> "Joints | None":
        """The joints of rows with two blocks and a lag of starts, in ticks as the lengths are."""
        if not rows:
            return None
        full = [(a, b, lag // unit, (lag + lengths[b] - lengths[a]) // unit) for a, b, lag in rows]
        return Joints(*np.array(full, np.int64).T.copy())

    def restricted(self, blocks: Ints, numbers: Ints) -> "Joints | None":
        """The joints among these blocks. `numbers` has each block's new number, or -1."""
        one, other = numbers[self.one], numbers[self.other]
        if not (kept := (one >= 0) & (other >= 0)).any():
            return None
        return Joints(one[kept], other[kept], self.start_lag[kept], self.end_lag[kept])

    def mirrored(self, highest: int) -> "Joints":
        """The joints with time reversed, and the blocks numbered down from the `highest`."""
        return Joints(highest - self.one, highest - self.other, -self.end_lag, -self.start_lag)
