"""Turns the state of a search into `Solution` messages. No balance leaves unchecked."""

from functools import cached_property
from time import monotonic

from google.protobuf.duration_pb2 import Duration

from taktline.model.checker import Checker
from taktline.model.names import Names
from taktline.solver.incumbent import Find
from taktline.v1 import solution_pb2
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

_NO_BALANCE = {
    solution_pb2.STOP_REASON_PROOF: "an exhaustive search found no balance that keeps every rule",
    solution_pb2.STOP_REASON_CANCELLED: "the search was cancelled before it found a balance",
}
_OUT_OF_TIME = (
    "the search found neither a balance nor a proof that there is none; "
    "give it longer, or give the line more stations or places"
)


class Reporter:
    def __init__(self, line: Line, began: float) -> None:
        self._line = line
        self._began = began

    def checked(self, find: Find, names: Names) -> Solution:
        """The find in the user's terms. This is the slow part, and it leaves the status open."""
        solution = Solution(
            cycle_time=self._line.cycle_time,
            workers=find.workers,
            balance=names.balance(find.plan),
            engine=find.engine,
            found_after=self._since_start(find.moment),
        )
        if violations := self._checker.check(solution).violations:
            raise AssertionError(f"Taktline made an invalid balance: {violations[0].message}")
        return solution

    def with_balance(self, checked: Solution, bound: int) -> Solution:
        solution = Solution()
        solution.CopyFrom(checked)
        solution.lower_bound = min(bound, checked.workers)
        solution.status = solution_pb2.SOLVE_STATUS_FEASIBLE
        if bound >= checked.workers:
            solution.status = solution_pb2.SOLVE_STATUS_OPTIMAL
        solution.elapsed.CopyFrom(self._since_start(monotonic()))
        return solution

    def without_balance(
        self, why: StopReason.ValueType, bound: int = 0, reason: str = ""
    ) -> Solution:
        proven = why == solution_pb2.STOP_REASON_PROOF
        status = SolveStatus.SOLVE_STATUS_INFEASIBLE if proven else SolveStatus.SOLVE_STATUS_UNKNOWN
        return Solution(
            status=status,
            cycle_time=self._line.cycle_time,
            lower_bound=0 if proven else bound,
            stop_reason=why,
            elapsed=self._since_start(monotonic()),
            explanation=reason or _NO_BALANCE.get(why, _OUT_OF_TIME),
        )

    @cached_property
    def _checker(self) -> Checker:
        return Checker(self._line)

    def _since_start(self, moment: float) -> Duration:
        seconds, nanos = divmod(int((moment - self._began) * 1e9), 10**9)
        return Duration(seconds=seconds, nanos=nanos)
