"""Where a block on the way is quicker than going straight from one block to another."""

import numpy as np
from numpy.typing import NDArray

from taktline.model.problem.lists import Ints
from taktline.model.problem.transition_times import FORWARD, RETURNING


class Detours:
    """The quickest ways among the blocks of one worker. Each table is by `[from, to]`.

    `in_order` says whether a worker could do one block and later the other, and `never` is a time
    that no worker has, which no `direct` time exceeds.
    """

    def __init__(
        self, direct: Ints, duration: Ints, in_order: NDArray[np.bool_], never: int
    ) -> None:
        self._duration = duration
        self._forward = np.where(in_order, direct[FORWARD], never)
        alone = np.eye(len(duration), dtype=bool)
        returning = np.where(in_order.T | alone, direct[RETURNING], never)
        self._direct = np.where([in_order, in_order.T], direct, 0)

        forward = self._forward.copy()
        for via, length in enumerate(duration.tolist()):
            np.minimum(forward, forward[:, via, None] + length + forward[via], out=forward)
        for via, length in enumerate(duration.tolist()):
            np.minimum(returning, forward[:, via, None] + length + returning[via], out=returning)
        for via, length in enumerate(duration.tolist()):
            np.minimum(returning, returning[:, via, None] + length + forward[via], out=returning)
        self.forward, self.returning = forward, returning

    def count(self) -> int:
        """How many blocks the three methods below list, for all pairs together."""
        straight, back = self._direct
        count = 0
        for via, length in enumerate(self._duration.tolist()):
            there, back_there = self._forward[:, via, None], self.returning[:, via, None]
            count += int(np.sum(there + length + self.forward[via] < straight))
            count += int(np.sum(there + length + self.returning[via] < back))
            count += int(np.sum(back_there + length + self._forward[via] < back))
        return count

    def between(self, one: int, other: int) -> list[int]:
        """The blocks right after the one with which a detour to the other can begin."""
        times = self._forward[one] + self._duration + self.forward[:, other]
        return _below(times, self._direct[FORWARD, one, other])

    def after(self, last: int, first: int) -> list[int]:
        """The blocks right after the last with which a detour back to the first can begin."""
        times = self._forward[last] + self._duration + self.returning[:, first]
        return _below(times, self._direct[RETURNING, last, first])

    def before(self, last: int, first: int) -> list[int]:
        """The blocks right before the first with which a detour from the last can end."""
        times = self.returning[last] + self._duration + self._forward[:, first]
        return _below(times, self._direct[RETURNING, last, first])


def _below(times: Ints, direct: int) -> list[int]:
    return np.flatnonzero(times < direct).tolist()
