"""The solution of a solve that has no balance: why there is none, or what to try."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from taktline.model.errors import InfeasibleError
from taktline.model.options import Options
from taktline.model.problem import Plan
from taktline.model.problem.names import Names
from taktline.model.valid_line import ValidLine
from taktline.solver.explain.advice import advice, limits_in_words
from taktline.solver.explain.conflict import EXHAUSTIVE, explain_conflict
from taktline.solver.explain.lifting import CREW, limits_of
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
            reason = f"with {limits_in_words(self.options)}, {worded(proof.proof)}"
            return self._infeasible(line, reason, (), limited=True)
        proof = worded(proof)
        return self._infeasible(line, str(proof), proof.tasks)

    def after_search(
        self, line: ValidLine, request: Request, incumbent: Incumbent, judge: NearMissJudge
    ) -> Solution:
        """The solution of a search that has proved that there is no balance, or has stopped."""
        names = request.names
        if incumbent.best or not incumbent.is_settled():
            return self._with_near_miss(line, names, incumbent, judge)
        suspects = names.ids(with_causes(request.free, incumbent.refuted))
        limits = limits_in_words(self.options)
        reason = limits and f"no balance keeps every rule with {limits}"
        return self._infeasible(line, reason, suspects, limited=bool(limits))

    def unknown(self, line: Line, moves_needed: int = 0, **findings: Any) -> Solution:
        """The solution of a solve with neither a balance nor a proof, with these fields."""
        why, killed = self.limits.stop_reason(), self.limits.killed
        solution = Solution(status=SolveStatus.SOLVE_STATUS_UNKNOWN, stop_reason=why, **findings)
        solution.explanation = advice(line, self.options, solution, moves_needed)
        if killed:
            solution.explanation = f'{killed}. Try the engine "hybrid", which needs less memory'
        return solution

    def _with_near_miss(
        self, line: ValidLine, names: Names, incumbent: Incumbent, judge: NearMissJudge
    ) -> Solution:
        """An unknown solution with its near miss, or only its stations if time has run out."""
        broken, near_miss = incumbent.least_broken, None
        overfull = [names.station(station) for station in broken.stations] if broken else []
        with suppress(TooLateError):
            near_miss = self.limits.deadline.wait_for(judge, broken.plan) if broken else None
        if near_miss:
            overfull = [each.station for each in near_miss.stations]
        return self.unknown(
            line.message,
            incumbent.moves_needed,
            lower_bound=incumbent.bound,
            overfull_stations=overfull,
            near_miss=near_miss,
        )

    def _infeasible(
        self, line: ValidLine, reason: str, suspects: Sequence[str], limited: bool = False
    ) -> Solution:
        """The solution of a proof. A `limited` one rests on the request's limits as well."""
        solution = Solution(
            status=SolveStatus.SOLVE_STATUS_INFEASIBLE,
            stop_reason=StopReason.STOP_REASON_PROOF,
            explanation=reason or EXHAUSTIVE,
        )
        if self.remedy:
            options, limits = self.options, self.limits
            solve = partial(self.remedy, threads=options.threads, seed=options.seed)
            explain = partial(explain_conflict, line, suspects, reason, limits.budget, solve)
            limits.deadline.owes_balance = False
            with suppress(TooLateError):
                conflict, words = limits.deadline.wait_for(explain, options if limited else None)
                if conflict is not None and set(limits_of(options)) - {CREW}:
                    words += ". This leaves aside any freezes and cap on moves"
                solution.MergeFrom(Solution(conflict=conflict, explanation=words))
        return solution
