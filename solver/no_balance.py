"""The solution of a search that has no balance: why there is none, or what to try."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from taktline.model.budget import Budget
from taktline.solver import why_not
from taktline.solver.advice import advice
from taktline.solver.options import Options
from taktline.solver.patience import Patience, TooLateError
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

_EXHAUSTIVE = "an exhaustive search found no balance that keeps every rule"


@dataclass(frozen=True)
class NoBalance:
    line: Line
    options: Options
    budget: Budget
    patience: Patience
    solve: Callable[..., Solution] | None
    """For trying out remedies. Without it, no conflict is sought either."""

    def of_the_line(self, reason: str = "", suspects: Sequence[str] = ()) -> Solution:
        """The line itself is infeasible."""
        solution = self.of_the_request(reason or _EXHAUSTIVE)
        if self.solve:
            solve = partial(self.solve, threads=self.options.threads, seed=self.options.seed)
            with suppress(TooLateError):
                conflict, solution.explanation = self.patience.wait_for(
                    lambda: why_not.infeasible(self.line, suspects, reason, self.budget, solve)
                )
                solution.conflict.CopyFrom(conflict)
        return solution

    def of_the_request(self, reason: str) -> Solution:
        """The line may have a balance, but none as it was asked for."""
        return Solution(
            status=SolveStatus.SOLVE_STATUS_INFEASIBLE,
            stop_reason=StopReason.STOP_REASON_PROOF,
            explanation=reason,
        )

    def proven(self, suspects: Sequence[str] = ()) -> Solution:
        """By a search that cannot tell the line's rules from the request's."""
        if limits := self._limits():
            return self.of_the_request(f"no balance keeps every rule with {limits}")
        return self.of_the_line(suspects=suspects)

    def unknown(
        self, why: StopReason.ValueType, bound: int = 0, overfull: Sequence[str] = ()
    ) -> Solution:
        return Solution(
            status=SolveStatus.SOLVE_STATUS_UNKNOWN,
            lower_bound=bound,
            stop_reason=why,
            explanation=advice(self.line, why, self.options.engine, overfull, self._limits()),
            overfull_stations=overfull,
        )

    def killed(self, how: str, bound: int) -> Solution:
        """The engine's process was killed before it had a balance."""
        return Solution(
            status=SolveStatus.SOLVE_STATUS_UNKNOWN,
            lower_bound=bound,
            stop_reason=StopReason.STOP_REASON_ENGINE_KILLED,
            explanation=f'{how}. Try the engine "hybrid", which needs less memory',
        )

    def _limits(self) -> str:
        options, limits = self.options, []
        for count, noun in ((options.workers, "worker"), (options.max_moves, "move")):
            if count is not None:
                limits.append(f"at most {count} {noun}{'' if count == 1 else 's'}")
        if options.frozen_tasks or options.frozen_stations:
            limits.append("the frozen parts as they are")
        return " and ".join(limits)
