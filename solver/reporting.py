"""Turns the state of a search into `Solution` messages. No balance leaves unchecked."""

from time import monotonic

from google.protobuf.duration_pb2 import Duration

from taktline.model.checker import Checker
from taktline.model.names import Names
from taktline.solver.incumbent import Find, Incumbent
from taktline.v1 import solution_pb2
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, StopReason

_NO_BALANCE = {
    solution_pb2.STOP_REASON_PROOF: "an exhaustive search found no balance that keeps all the rules",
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
        self._checker: Checker | None = None
        self._checked: tuple[Find, Solution] | None = None

    def update(self, incumbent: Incumbent, names: Names) -> Solution | None:
        """The best so far, if there is a balance."""
        if not (best := incumbent.best):
            return None
        solution = Solution()
        solution.CopyFrom(self._balanced(best, names))
        solution.lower_bound = incumbent.bound
        solution.status = solution_pb2.SOLVE_STATUS_FEASIBLE
        if solution.lower_bound >= best.workers:
            solution.lower_bound = best.workers
            solution.status = solution_pb2.SOLVE_STATUS_OPTIMAL
        solution.elapsed.CopyFrom(self._since_start(monotonic()))
        return solution

    def final(self, incumbent: Incumbent, names: Names, why: StopReason.ValueType) -> Solution:
        if not (solution := self.update(incumbent, names)):
            return self.without_balance(why, incumbent.bound)
        solution.stop_reason = why
        return solution

    def without_balance(
        self, why: StopReason.ValueType, bound: int = 0, reason: str = ""
    ) -> Solution:
        proven = why == solution_pb2.STOP_REASON_PROOF
        return Solution(
            status="SOLVE_STATUS_INFEASIBLE" if proven else "SOLVE_STATUS_UNKNOWN",
            cycle_time=self._line.cycle_time,
            lower_bound=0 if proven else bound,
            stop_reason=why,
            elapsed=self._since_start(monotonic()),
            explanation=reason or _NO_BALANCE.get(why, _OUT_OF_TIME),
        )

    def _balanced(self, find: Find, names: Names) -> Solution:
        if self._checked and self._checked[0] is find:
            return self._checked[1]
        solution = Solution(
            cycle_time=self._line.cycle_time,
            workers=find.workers,
            balance=names.balance(find.plan),
            engine=find.engine,
            found_after=self._since_start(find.moment),
        )
        self._checker = self._checker or Checker(self._line)
        if violations := self._checker.check(solution).violations:
            raise AssertionError(f"Taktline made an invalid balance: {violations[0].message}")
        self._checked = find, solution
        return solution

    def _since_start(self, moment: float) -> Duration:
        seconds, nanos = divmod(int((moment - self._began) * 1e9), 10**9)
        return Duration(seconds=seconds, nanos=nanos)
