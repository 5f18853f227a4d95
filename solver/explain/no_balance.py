"""The solution of a solve that has no balance: why there is none, or what to try."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from taktline.model.errors import InfeasibleError
from taktline.model.options import Options
from taktline.model.problem import Plan
from taktline.model.problem.names import Names
from taktline.model.valid_line import ValidLine
from taktline.solver.explain.advice import advice, limits_in_words
from taktline.solver.explain.conflict import explain_conflict, explain_limits
from taktline.solver.explain.lifting import CREW, limits_of
from taktline.solver.explain.reasons import worded
from taktline.solver.explain.suspects import with_causes
from taktline.solver.request.compile import FrozenError, Request
from taktline.solver.search.deadline import TooLateError
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.limits import SolveLimits
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import NearMiss, Solution, SolveStatus, StopReason

Explanation = TypeVar("Explanation")
Remedy = Callable[..., Solution]
"""Solves an eased line as `taktline.solve` does, but explains nothing."""
NearMissJudge = Callable[[Plan], NearMiss | None]
"""Puts a broken plan in the user's terms, with what the checker finds in it."""

_EXHAUSTIVE = "an exhaustive search found no balance that keeps every rule"


@dataclass(frozen=True)
class NoBalance:
    """Makes the solution for each way in which a solve can end without a balance."""

    options: Options
    limits: SolveLimits
    remedy: Remedy | None
    """Without a remedy, neither a conflict nor a cure is sought."""

    def before_search(self, line: ValidLine, proof: InfeasibleError | FrozenError) -> Solution:
        """The solution of a request that is seen to have no balance without a search."""
        if isinstance(proof, FrozenError):
            reason = f"with the frozen parts as they are, {worded(proof.proof)}"
            return self._limited(line, reason, ())
        proof = worded(proof)
        return self._conflict(line, str(proof), proof.tasks)

    def after_search(
        self, line: ValidLine, request: Request, incumbent: Incumbent, judge: NearMissJudge
    ) -> Solution:
        """The solution of a search that has proved that there is no balance, or has stopped."""
        names = request.names
        if incumbent.best or not incumbent.is_settled():
            return self._with_near_miss(line, names, incumbent, judge)
        suspects = names.ids(with_causes(request.free, incumbent.refuted))
        if limits := limits_in_words(self.options):
            return self._limited(line, f"no balance keeps every rule with {limits}", suspects)
        return self._conflict(line, "", suspects)

    def unknown(self, line: Line, **findings: Any) -> Solution:
        """The solution of a solve with neither a balance nor a proof, with these fields."""
        why, killed = self.limits.stop_reason(), self.limits.killed
        solution = Solution(status=SolveStatus.SOLVE_STATUS_UNKNOWN, stop_reason=why, **findings)
        solution.explanation = advice(line, self.options, solution)
        if killed:
            solution.explanation = f'{killed}. Try the engine "hybrid", which needs less memory'
        return solution

    def _with_near_miss(
        self, line: ValidLine, names: Names, incumbent: Incumbent, judge: NearMissJudge
    ) -> Solution:
        """Where no time is left to check the broken plan, its stations alone are named."""
        broken, near_miss = incumbent.least_broken, None
        overfull = [names.station(station) for station in broken.stations] if broken else []
        with suppress(TooLateError):
            near_miss = self.limits.deadline.wait_for(judge, broken.plan) if broken else None
        if near_miss:
            overfull = [each.station for each in near_miss.stations]
        return self.unknown(
            line.message,
            lower_bound=incumbent.bound,
            overfull_stations=overfull,
            near_miss=near_miss,
        )

    def _limited(self, line: ValidLine, reason: str, suspects: Sequence[str]) -> Solution:
        """A proof does not tell the request's limits from the line's rules, so trials do."""
        cure: str | None = ""
        if self.remedy:
            with suppress(TooLateError):
                cure = self._in_time(explain_limits, line, self.options)
        if cure is None:
            return self._conflict(line, "", suspects)
        return _infeasible(f"{reason}. {cure}" if cure else reason)

    def _conflict(self, line: ValidLine, reason: str, suspects: Sequence[str]) -> Solution:
        solution = _infeasible(reason or _EXHAUSTIVE)
        if self.remedy:
            with suppress(TooLateError):
                conflict, explanation = self._in_time(explain_conflict, line, suspects, reason)
                solution.conflict.CopyFrom(conflict)
                solution.explanation = explanation or _EXHAUSTIVE
                if set(limits_of(self.options)) - {CREW}:
                    solution.explanation += ". This leaves aside any freezes and cap on moves"
        return solution

    def _in_time(self, explain: Callable[..., Explanation], *arguments: object) -> Explanation:
        assert self.remedy
        solve = partial(self.remedy, threads=self.options.threads, seed=self.options.seed)
        self.limits.deadline.owes_balance = False
        explaining = partial(explain, *arguments, self.limits.budget, solve)
        return self.limits.deadline.wait_for(explaining)


def _infeasible(reason: str) -> Solution:
    return Solution(
        status=SolveStatus.SOLVE_STATUS_INFEASIBLE,
        stop_reason=StopReason.STOP_REASON_PROOF,
        explanation=reason,
    )
