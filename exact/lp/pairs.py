"""The loads of two blocks on a straight line with one worker to a station.

Two such pairs *cross* if each has a block that must be no later than one of the other's. They would
have to share a station, so a plan has at most one of any set of pairs that all cross.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from taktline.model.graph import ancestors
from taktline.model.problem import Problem
from taktline.model.problem.lists import Ints

LEAST_EXCESS = 0.1
"""A set is only worth a limit if the program takes this much more than one of its pairs."""
MOST_MEMBERS, MOST_LOSS = 50, 0.3
"""A set is filled up with pairs that could stand in for its own, at no more than this loss."""


class Pairs:
    """All the pairs that a plan can have, by number."""

    def __init__(self, problem: Problem) -> None:
        self._earlier = ancestors(problem.predecessors.rows()) | np.eye(problem.blocks, dtype=bool)
        self._later = self._earlier.T.copy()
        is_open = ~self._later
        is_open[problem.predecessors.items, problem.predecessors.owners()] = True
        fits = problem.duration[:, None] + problem.duration <= problem.cycle
        self.one, self.other = np.nonzero(np.triu(is_open & fits, 1))
        self._number = np.full(fits.shape, -1)
        self._number[self.one, self.other] = np.arange(len(self.one))

    def loads(self, pairs: Ints) -> list[frozenset[int]]:
        """The pairs' blocks."""
        return list(map(frozenset, np.c_[self.one[pairs], self.other[pairs]].tolist()))

    def overused(
        self, shares: dict[frozenset[int], float], losses: NDArray[np.float64]
    ) -> Iterator[Ints]:
        """Sets of crossing pairs of which a cover has more than one, if it has these loads."""
        own = {self._number[min(k), max(k)]: v for k, v in shares.items() if len(k) == 2}
        own.pop(-1, None)
        used = np.array(sorted(own, key=own.__getitem__, reverse=True), np.int64)
        cheap = np.flatnonzero(losses < MOST_LOSS)
        cheap, seen = cheap[np.argsort(losses[cheap], kind="stable")], set[int]()
        for pair in used.tolist():
            members = [] if pair in seen else self._grown([pair], used)
            if sum(map(own.__getitem__, members)) > 1 + LEAST_EXCESS:
                seen.update(members)
                yield np.array(self._grown(members, cheap))

    def _grown(self, members: list[int], others: Ints) -> list[int]:
        """Adds the first of the others that crosses all members, again and again."""
        for pair in members:
            others = others[others != pair]
            for table in (self._earlier, self._later):
                related = table[self.one[pair]] | table[self.other[pair]]
                others = others[related[self.one[others]] | related[self.other[others]]]
            if pair == members[-1] and others.size and len(members) < MOST_MEMBERS:
                members.append(int(others[0]))
        return members
