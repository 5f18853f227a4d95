"""Pairs of blocks at one station whose starts are a fixed time apart."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Ints


class Joints(NamedTuple):
    """Pairs of blocks that start a fixed time apart. The blocks of a pair may share a zone."""

    one: Ints
    other: Ints
    start_lag: Ints
    end_lag: Ints
    """How much later than the one the other starts, and ends."""
    one_lead: Ints
    other_lead: Ints
    """How many of each block's tasks come before the joint one. Slower people lengthen those."""

    @staticmethod
    def of(rows: Sequence[tuple[int, int, int]], blocks: Blocks) -> "Joints | None":
        """The joints of rows with two tasks, and the lag of their blocks' starts in ticks."""
        full, unit = [], blocks.time_unit
        for one, other, lag in rows:
            a, b = blocks.owners[[one, other]].tolist()
            lags = lag // unit, (lag + blocks.lengths[b] - blocks.lengths[a]) // unit
            full.append((a, b, *lags, blocks.tasks[a].index(one), blocks.tasks[b].index(other)))
        return Joints(*np.array(full, np.int64).T.copy()) if full else None

    def restricted(self, blocks: Ints, numbers: Ints) -> "Joints | None":
        """The joints among these blocks. `numbers` has each block's new number, or -1."""
        one, other = numbers[self.one], numbers[self.other]
        if not (kept := (one >= 0) & (other >= 0)).any():
            return None
        return Joints(one[kept], other[kept], *(column[kept] for column in self[2:]))

    def mirrored(self, highest: int) -> "Joints":
        """The joints with time reversed, and the blocks numbered down from the `highest`."""
        one, other = highest - self.one, highest - self.other
        return Joints(one, other, -self.end_lag, -self.start_lag, *self[4:])
