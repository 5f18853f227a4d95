"""Makes the solutions of a resumed search read as if it had never been interrupted."""

from datetime import timedelta

from taktline.model.options import rank
from taktline.v1.solution_pb2 import Milestone, Solution, SolveStatus


def continued(earlier: Solution | None, later: Solution, spent: float) -> Solution:
    """`later` comes from a search that began after `spent` seconds, with `earlier` in hand.

    The result has the better balance of the two, and the better bounds.
    """
    later = _delayed(later, timedelta(seconds=spent))
    if earlier is None or not earlier.HasField("balance"):
        return later
    is_no_worse = later.HasField("balance") and rank(later) <= rank(earlier)
    solution = Solution()
    solution.CopyFrom(later if is_no_worse and later.balance != earlier.balance else earlier)
    solution.stop_reason = later.stop_reason
    solution.elapsed.CopyFrom(later.elapsed)
    del solution.progress[:]
    solution.progress.extend(earlier.progress)
    for milestone in later.progress:
        _add_if_better(solution, milestone)
    for source in (earlier, later):
        _take_proofs(solution, source)
    return solution


def _delayed(solution: Solution, delay: timedelta) -> Solution:
    delayed = Solution()
    delayed.CopyFrom(solution)
    times = [delayed.elapsed, *(milestone.elapsed for milestone in delayed.progress)]
    if delayed.HasField("found_after"):
        times.append(delayed.found_after)
    for time in times:
        time.FromTimedelta(time.ToTimedelta() + delay)
    return delayed


def _add_if_better(solution: Solution, milestone: Milestone) -> None:
    """A resumed search first finds again much of what was known."""
    if not solution.progress:
        solution.progress.append(milestone)
        return
    last = solution.progress[-1]
    step = Milestone()
    step.CopyFrom(min(last, milestone, key=lambda each: (each.cycle_time, each.workers)))
    if last.cycle_time == milestone.cycle_time:
        step.lower_bound = max(last.lower_bound, milestone.lower_bound)
    if step != last:
        step.elapsed.CopyFrom(milestone.elapsed)
        solution.progress.append(step)


def _take_proofs(solution: Solution, source: Solution) -> None:
    """The solution's balance is no worse than the source's, so what was proven there holds."""
    if source.cycle_time == solution.cycle_time:
        solution.lower_bound = max(solution.lower_bound, source.lower_bound)
    if source.HasField("cycle_time_bound"):
        solution.cycle_time_bound = max(solution.cycle_time_bound, source.cycle_time_bound)
    if solution.HasField("cycle_time_bound"):
        meets_bound = solution.cycle_time_bound >= solution.cycle_time
    else:
        meets_bound = solution.lower_bound >= solution.workers
    if meets_bound or source.status == SolveStatus.SOLVE_STATUS_OPTIMAL:
        solution.status = SolveStatus.SOLVE_STATUS_OPTIMAL
