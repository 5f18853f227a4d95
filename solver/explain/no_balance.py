"""The solution of a solve that has no balance: why there is none, or what to try."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from taktline.model.errors import InfeasibleError
from taktline.model.options import Options
from taktline.model.problem import Plan
from taktline.model.problem.names import Names
from taktline.model.valid_line import ValidLine
from taktline.model.wording import counted
from taktline.solver.explain.advice import advice
from taktline.solver.explain.conflict import explain_conflict
from taktline.solver.explain.reasons import worded
from taktline.solver.explain.suspects import with_causes
from taktline.solver.request.compile import FrozenError, Request
from taktline.solver.search.deadline import TooLateError
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.limits import SolveLimits
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import NearMiss, Solution, SolveStatus, StopReason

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
    """Without it, no conflict is sought either."""

    def before_search(self, line: ValidLine, proof: InfeasibleError | FrozenError) -> Solution:
        """It took no search to see that there is none."""
        if isinstance(proof, FrozenError):
            return _infeasible(f"with the frozen parts as they are, {worded(proof.proof)}")
        proof = worded(proof)
        return self._conflict(line, str(proof), proof.tasks)

    def after_search(
        self, line: ValidLine, request: Request, incumbent: Incumbent, judge: NearMissJudge
    ) -> Solution:
        """The search has proved that there is none, or has stopped."""
        names = request.names
        if incumbent.best or not incumbent.is_settled():
            return self._with_near_miss(line, names, incumbent, judge)
        # The search cannot tell the line's rules from the request's.
        if limits := self._request_limits():
            return _infeasible(f"no balance keeps every rule with {limits}")
        return self._conflict(line, "", names.ids(with_causes(request.free, incumbent.refuted)))

    def unknown(self, line: Line, bound: int = 0, overfull: Sequence[str] = ()) -> Solution:
        """There is neither a balance nor a proof."""
        why = self.limits.stop_reason()
        explanation = advice(line, why, self.options.engine, overfull, self._request_limits())
        if self.limits.killed:
            explanation = f'{self.limits.killed}. Try the engine "hybrid", which needs less memory'
        return Solution(
            status=SolveStatus.SOLVE_STATUS_UNKNOWN,
            lower_bound=bound,
            stop_reason=why,
            explanation=explanation,
            overfull_stations=overfull,
        )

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
        solution = self.unknown(line.message, incumbent.bound, overfull)
        if near_miss:
            solution.near_miss.CopyFrom(near_miss)
        return solution

    def _conflict(self, line: ValidLine, reason: str, suspects: Sequence[str]) -> Solution:
        solution, limits = _infeasible(reason or _EXHAUSTIVE), self.limits
        if self.remedy:
            solve = partial(self.remedy, threads=self.options.threads, seed=self.options.seed)
            limits.deadline.owes_balance = False
            with suppress(TooLateError):
                conflict, solution.explanation = limits.deadline.wait_for(
                    explain_conflict, line, suspects, reason, limits.budget, solve
                )
                solution.conflict.CopyFrom(conflict)
        return solution

    def _request_limits(self) -> str:
        options = self.options
        counts = (options.workers, "worker"), (options.max_moves, "move")
        limits = [f"at most {counted(count, noun)}" for count, noun in counts if count is not None]
        if options.frozen_tasks or options.frozen_stations:
            limits.append("the frozen parts as they are")
        return " and ".join(limits)


def _infeasible(reason: str) -> Solution:
    return Solution(
        status=SolveStatus.SOLVE_STATUS_INFEASIBLE,
        stop_reason=StopReason.STOP_REASON_PROOF,
        explanation=reason,
    )
