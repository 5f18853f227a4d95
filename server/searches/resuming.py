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
    solution = _better_of(earlier, later)
    del solution.progress[:]
    solution.progress.extend(earlier.progress)
    for milestone in later.progress:
        _add_if_better(solution, milestone)
    for source in (earlier, later):
        _take_proofs(solution, source)
    return solution


def continued_sequence(earlier: Solution | None, later: Solution, spent: float) -> Solution:
    """As `continued`, where only a sequence is asked for. The status then speaks of that."""
    later = _delayed(later, timedelta(seconds=spent))
    if earlier is None or not earlier.HasField("sequence"):
        return later
    solution = _better_of(earlier, later)
    if solution.sequence.proven:
        solution.status = SolveStatus.SOLVE_STATUS_OPTIMAL
    return solution


def _better_of(earlier: Solution, later: Solution) -> Solution:
    """A copy, with the clock of the later search and what either has proven of the sequence."""
    solution = Solution()
    solution.CopyFrom(later if _replaces(later, earlier) else earlier)
    solution.stop_reason = later.stop_reason
    solution.elapsed.CopyFrom(later.elapsed)
    for source in (earlier, later):
        if solution.HasField("sequence") and source.HasField("sequence"):
            _take_sequence_bounds(solution, source)
    return solution


def _replaces(later: Solution, earlier: Solution) -> bool:
    """A search that starts from a balance with extra workers takes them for the fewest so far.

    Whatever it then adds ranks behind `earlier`, so extra workers are never added twice.
    """
    if rank(later) != rank(earlier):
        return rank(later) < rank(earlier)
    if not earlier.HasField("sequence") and later.extra_workers < earlier.extra_workers:
        return False  # They were added for an aim that the rank does not show.
    return later.balance != earlier.balance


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
    was_proven = source.status == SolveStatus.SOLVE_STATUS_OPTIMAL
    if meets_bound or (was_proven and not solution.extra_workers):
        solution.status = SolveStatus.SOLVE_STATUS_OPTIMAL


def _take_sequence_bounds(solution: Solution, source: Solution) -> None:
    """That on the overload holds only on its own balance, and with no more spacing faults."""
    own, other = solution.sequence, source.sequence
    own.spacing_faults_bound = max(own.spacing_faults_bound, other.spacing_faults_bound)
    if (
        own.HasField("overload")
        and own.spacing_faults <= other.spacing_faults
        and (solution.cycle_time, solution.balance) == (source.cycle_time, source.balance)
    ):
        own.overload_bound = max(own.overload_bound, other.overload_bound)
    own.proven = (own.spacing_faults, own.overload) == (
        own.spacing_faults_bound,
        own.overload_bound,
    )
