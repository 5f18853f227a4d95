"""The sequence that a page shows, with its costs and what is proven of them."""

from functools import cached_property

import numpy as np

from taktline.model.sequences.costs import faults_by_rule
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import ticks
from taktline.report.sequence.run import OverloadRun
from taktline.v1.line_pb2 import Order
from taktline.v1.solution_pb2 import Balance, CheckResult, Sequence, Solution


class Launch:
    """The solution's sequence if it launches the line's orders, or else the orders as listed."""

    def __init__(
        self, line: ValidLine, balance: Balance, claimed: Sequence, verdict: CheckResult
    ) -> None:
        self._line = line
        self.is_given = bool(claimed.orders) and verdict.HasField("sequence")
        self.is_refused = bool(claimed.orders) and not self.is_given
        self.orders = claimed.orders[:] if self.is_given else line.book.listed
        self.kinds = np.array([line.book.kind[name] for name in self.orders])
        self.listed_faults_by_rule = faults_by_rule(line, line.book.listed).sum(axis=1).tolist()
        self.faults_by_rule = faults_by_rule(line, self.orders)
        self.faults = int(self.faults_by_rule.sum())

        timetable = Timetable(line, Solution(balance=balance))
        is_whole = bool(line.tasks) and len(timetable.span) == len(line.tasks)
        self.run = OverloadRun(line, timetable, self.orders, self.kinds) if is_whole else None
        """The sequence's run down the line, or None unless every task has a worker and a time."""
        self.overload = int(self.run.by_worker.sum()) if self.run else 0
        self.listed_overload = self.overload
        if self.is_given:
            self.listed_overload = ticks(verdict.sequence.listed_overload)

        # A valid verdict has compared the costs that the solution gives with the facts.
        self._claimed = claimed if verdict.valid and self.is_given else Sequence()
        self._is_valid = verdict.valid

    @property
    def faults_bound(self) -> int | None:
        """The solution's bound on spacing faults, or None unless it can still be true."""
        claimed = self._claimed
        is_claimed = claimed.HasField("spacing_faults") and claimed.HasField("spacing_faults_bound")
        bound = claimed.spacing_faults_bound
        return bound if is_claimed and 0 <= bound <= self.faults else None

    @property
    def overload_bound(self) -> int | None:
        """The solution's bound on overload, or None unless it can still be true."""
        claimed = self._claimed
        if not (self.run and claimed.HasField("overload") and claimed.HasField("overload_bound")):
            return None
        if claimed.overload_bound == claimed.overload:
            return self.overload
        is_possible = 0 <= claimed.overload_bound < claimed.overload
        return ticks(claimed.overload_bound) if is_possible else None

    @property
    def is_proven(self) -> bool:
        """Whether no sequence is better: on this balance, or for the spacing if there is none."""
        at_bounds = self.faults == (self.faults_bound or 0)
        return self._is_valid and at_bounds and self.overload == (self.overload_bound or 0)

    def worth(self, overload: float) -> str:
        """An overload in workers' worth: the workers whom it would keep busy all the time."""
        workers = overload / (len(self.orders) * self._line.cycle)
        if 0 < workers < 0.005:
            return "< 0.01"
        return f"{workers:,.{0 if not workers else 2 if workers < 10 else 1}f}"

    @cached_property
    def order(self) -> dict[str, Order]:
        """The line's orders by id."""
        return {order.id: order for order in self._line.message.orders}
