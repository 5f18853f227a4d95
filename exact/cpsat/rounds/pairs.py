"""The pairs of blocks that one worker could do, and what it means to do one after the other."""

from collections.abc import Iterator

import numpy as np

from taktline.exact.cpsat.formula import Condition, Formula, Literal, Terms, Variable
from taktline.exact.cpsat.margins import seat_margins
from taktline.exact.cpsat.variables import Variables
from taktline.model.graph import ancestors
from taktline.model.problem.lists import Ints
from taktline.model.problem.transition_times import TransitionTimes


class BlockPairs:
    """What holds for each two blocks of one worker, in tables by `[from block, to block]`."""

    def __init__(self, formula: Formula, variables: Variables, times: TransitionTimes) -> None:
        self._formula, self._variables = formula, variables
        problem, hint = variables.problem, variables.hint
        self.times = times
        self.direct = np.minimum(times.dense(), variables.stride)
        """The direct times, by `FORWARD` or `RETURNING` first, capped at one that no worker has."""
        self.seats: list[dict[int, Literal]] = [{} for _ in variables.duration]
        """For each block and each worker of the whole line who may do it, whether they do."""
        for seat, (blocks, _) in enumerate(variables.seats()):
            for block, does in blocks.items():
                self.seats[block][seat] = does
        self._crossings: dict[tuple[int, int], Literal] = {}
        self._busy: list[Variable] = []
        self._margin: list[Variable] = []
        """With a safety margin: each block's start if nobody waited, and its worker's margin."""
        if margins := seat_margins(formula, variables):
            for seats in self.seats:
                self._busy.append(formula.integer(0, variables.longest, 0))
                self._margin.append(own := formula.integer(0, variables.longest, 0))
                for seat, does in seats.items():
                    formula.linear({own: 1, margins[seat]: -1}, least=0, only_if=does)
        waits = ancestors(problem.predecessors.rows()) & (not problem.u_shaped)
        instant = problem.duration == 0
        self.in_order = self._may_share() & (~waits | (instant[:, None] & instant))
        """Whether a worker could do the first, and later the second. Two blocks of length 0 at one
        moment keep their precedence in either order."""

        order = np.lexsort((hint.turn, ~instant, hint.start, hint.worker, hint.station))
        self._hinted_position: list[int] = np.argsort(order).tolist()
        self._hinted_seat = list(zip(hint.station.tolist(), hint.worker.tolist(), strict=True))
        instants = order[instant[order]].tolist()
        for turn, block in enumerate(instants):
            variables.turn[block] = formula.integer(0, len(instants) - 1, turn)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        """Yields each pair once, with the lower number first."""
        ones, others = np.nonzero(np.triu(self.in_order | self.in_order.T))
        return zip(ones.tolist(), others.tolist(), strict=True)

    def is_hinted(self, first: int, second: int) -> bool:
        """Whether one worker of the hint does the first block, and later the second."""
        seat, position = self._hinted_seat, self._hinted_position
        return seat[first] == seat[second] and position[first] < position[second]

    def leave_time_forward(self, one: int, other: int, times: Ints, only_if: Condition) -> None:
        """The other block starts once the worker has done the one, and got there."""
        start, turn = self._variables.start, self._variables.turn
        gap = self._variables.duration[one] + int(times[one, other])
        more = self._more_time(one, other, -1)
        for clock in filter(None, (start, self._busy)):
            self._formula.linear(
                {clock[other]: 1, clock[one]: -1, **more}, least=gap, only_if=only_if
            )
        if not gap and other in turn:
            self._formula.linear({turn[other]: 1, turn[one]: -1}, least=1, only_if=only_if)

    def leave_time_back(self, last: int, first: int, times: Ints, only_if: Condition) -> None:
        """After the last block, the worker is back in time for the first on the next workpiece."""
        variables, way = self._variables, int(times[last, first])
        start, spans = variables.start, []
        if way or variables.problem.crossing_time:
            spans.append({start[last]: 1, start[first]: -1})
        if self._busy:
            spans.append({self._busy[last]: 1, self._busy[first]: -1, self._margin[last]: 1})
        for span in spans:
            time, limit = variables.overrun(last, span | self._more_time(last, first, 1))
            self._formula.linear(time, most=limit - variables.duration[last] - way, only_if=only_if)

    def _more_time(self, one: int, other: int, sign: int) -> Terms:
        """What slower people add to the one block, and a change of legs to the way to the other."""
        variables, formula, pair = (
            self._variables,
            self._formula,
            (min(one, other), max(one, other)),
        )
        if not (crossing := variables.problem.crossing_time):
            return variables.lateness(one, sign)
        if pair not in self._crossings:
            here, there = variables.leg[one], variables.leg[other]
            crosses = self._crossings[pair] = formula.flag(
                formula.hinted[here] != formula.hinted[there]
            )
            formula.at_least_one([crosses, here, ~there])
            formula.at_least_one([crosses, ~here, there])
        return variables.lateness(one, sign) | {self._crossings[pair]: sign * crossing}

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
