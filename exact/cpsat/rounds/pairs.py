"""The pairs of blocks that one worker could do, and what it means to do one after the other."""

from collections.abc import Iterator

import numpy as np

from taktline.exact.cpsat.formula import Condition, Formula
from taktline.exact.cpsat.variables import Variables
from taktline.model.graph import ancestors
from taktline.model.problem.transition_times import TransitionTimes


class BlockPairs:
    """Each table is by `[from block, to block]`."""

    def __init__(self, formula: Formula, variables: Variables, times: TransitionTimes) -> None:
        self._formula, self._variables = formula, variables
        problem, hint = variables.problem, variables.hint
        self.times = times
        self.forward, self.returning = times.dense()
        self.awaited = ancestors(problem.predecessors.rows()).T
        """Whether the second waits for the first, directly or not."""
        instant = problem.duration == 0
        self.in_order = self._may_share() & (~self.awaited.T | (instant[:, None] & instant))
        """Whether a worker could do the first, and later the second. Two blocks of length 0 at one
        moment keep their precedence in either order."""

        order = np.lexsort((hint.turn, ~instant, hint.start, hint.worker, hint.station))
        self.hinted_position: list[int] = np.argsort(order).tolist()
        """For each block, its place when the hint's rounds are put one after the other."""
        self.hinted_seat = list(zip(hint.station.tolist(), hint.worker.tolist(), strict=True))
        instants = order[instant[order]].tolist()
        for turn, block in enumerate(instants):
            variables.turn[block] = formula.integer(0, len(instants) - 1, turn)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        """Each pair once, with the lower number first."""
        ones, others = np.nonzero(np.triu(self.in_order | self.in_order.T))
        return zip(ones.tolist(), others.tolist(), strict=True)

    def has_detours(self) -> bool:
        """Whether doing a block on the way can be quicker than going straight."""
        forward, returning, in_order = self.forward, self.returning, self.in_order
        for via, length in enumerate(self._variables.duration):
            before, after = in_order[:, via, None], in_order[via]
            into, onward = forward[:, via, None] + length, forward[via]
            between = before & after & in_order & (into + onward < forward)
            as_last = before & before.T & (into + returning[via] < returning)
            back_to_it = returning[:, via, None] + length
            as_first = after[:, None] & after & (back_to_it + onward < returning)
            if between.any() or ((as_last | as_first) & in_order.T).any():
                return True
        return False

    def leave_time_forward(self, one: int, other: int, only_if: Condition) -> None:
        """The other block starts once the worker has done the one, and got there."""
        start, turn = self._variables.start, self._variables.turn
        gap = self._variables.duration[one] + int(self.forward[one, other])
        self._formula.linear({start[other]: 1, start[one]: -1}, least=gap, only_if=only_if)
        if not gap and other in turn:
            self._formula.linear({turn[other]: 1, turn[one]: -1}, least=1, only_if=only_if)

    def leave_time_back(self, last: int, first: int, only_if: Condition) -> None:
        """After the last block, the worker is back in time for the first on the next workpiece."""
        variables = self._variables
        apart = {variables.start[last]: 1, variables.start[first]: -1} if last != first else {}
        time, limit = variables.overrun(last, apart)
        needed = variables.duration[last] + int(self.returning[last, first])
        if self.returning[last, first]:
            self._formula.linear(time, most=limit - needed, only_if=only_if)

    def _may_share(self) -> np.ndarray:
        variables = self._variables
        problem = variables.problem
        shares = np.zeros((problem.blocks, problem.blocks), bool)
        for blocks, _ in variables.seats():
            shares[np.ix_(list(blocks), list(blocks))] = True
        for group in [*problem.different_workers.rows(), *problem.different_stations.rows()]:
            shares[np.ix_(group, group)] = False
        np.fill_diagonal(shares, False)
        return np.asarray(
            shares & (problem.duration[:, None] + problem.duration <= variables.longest)
        )
