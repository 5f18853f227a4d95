"""Rates a balance. A solution's own claims count only while they can still be true."""

from typing import NamedTuple

from taktline.model.bounds.workers import lower_bound
from taktline.model.compile import compile_line
from taktline.model.errors import InfeasibleError
from taktline.model.timetable import exact
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import CheckResult, Solution, SolveStatus, Verdict

_WITH_BALANCE = (SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_FEASIBLE)


class Quality(NamedTuple):
    """Whether a balance is valid, and how far it is from its lower bound."""

    valid: bool
    reached: int
    """The balance's number of workers, or its cycle in ticks if `of_cycle`."""
    bound: int | None
    """The lower bound on `reached`, or None if the line has no valid balance at all."""
    of_cycle: bool = False
    from_search: bool = False
    """Whether the bound is the solution's own. If not, it was worked out from the line."""
    extra: int = 0
    """The number of workers that the second aims have added to `reached`."""
    is_undecided: bool = False
    """Whether the balance is neither known to be valid nor known to break a rule."""

    @property
    def gap(self) -> float | None:
        """The distance to the bound as a share of the result, or None without a valid balance."""
        return 1 - self.bound / self.reached if self.valid and self.bound is not None else None


def quality(line: ValidLine, solution: Solution, verdict: CheckResult) -> Quality:
    """Rates the balance by the solution's own bound if that can be true, or else by the line's."""
    # A valid verdict has compared the solution's workers and cycle with the facts, if it has them.
    if verdict.valid and solution.workers and solution.cycle_time:
        claim = _claim(solution)
        if solution.status in _WITH_BALANCE and 0 < (claim.bound or 0) <= claim.reached:
            return claim
    is_undecided = verdict.verdict == Verdict.VERDICT_UNDECIDED
    return Quality(verdict.valid, verdict.workers, _bound_of(line), is_undecided=is_undecided)


def _claim(solution: Solution) -> Quality:
    if solution.HasField("cycle_time_bound"):
        cycle, bound = exact(solution.cycle_time) or 0, exact(solution.cycle_time_bound)
        return Quality(True, cycle, bound, of_cycle=True, from_search=True)
    extra = solution.extra_workers
    extra = extra if 0 < extra <= solution.workers - solution.lower_bound else 0
    return Quality(
        True, solution.workers - extra, solution.lower_bound, from_search=True, extra=extra
    )


def _bound_of(line: ValidLine) -> int | None:
    try:
        return lower_bound(compile_line(line)[0])
    except InfeasibleError:
        return None
