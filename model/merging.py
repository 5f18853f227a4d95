"""Makes one solution of two that searches found for the same request."""

from taktline.model.options import rank
from taktline.v1.solution_pb2 import Solution, SolveStatus, StopReason

_OPTIMAL, _INFEASIBLE = SolveStatus.SOLVE_STATUS_OPTIMAL, SolveStatus.SOLVE_STATUS_INFEASIBLE


def merged(earlier: Solution | None, later: Solution) -> Solution:
    """The better balance of two solves, with what either has proven and the later one's clock."""
    if earlier is None or not earlier.HasField("balance"):
        return earlier if earlier and earlier.status == _INFEASIBLE != later.status else later
    solution = _better_of(earlier, later)
    for source in (earlier, later):
        if source.cycle_time == solution.cycle_time:  # A bound on workers holds for its cycle only.
            solution.lower_bound = max(solution.lower_bound, source.lower_bound)
        if source.HasField("cycle_time_bound"):
            solution.cycle_time_bound = max(solution.cycle_time_bound, source.cycle_time_bound)
    if solution.HasField("cycle_time_bound"):
        meets_bound = solution.cycle_time_bound >= solution.cycle_time
    else:
        meets_bound = solution.lower_bound >= solution.workers
    was_proven = _OPTIMAL in (earlier.status, later.status) and not solution.extra_workers
    return _with_status(solution, meets_bound or was_proven)


def merged_sequences(earlier: Solution | None, later: Solution) -> Solution:
    """The better result of two searches for a sequence alone, whose status speaks of that."""
    if earlier is None or not earlier.HasField("sequence"):
        return later
    solution = _better_of(earlier, later)
    return _with_status(solution, solution.sequence.proven)


def news_in(solution: Solution) -> tuple[float, ...]:
    """The figures of a solution whose change a listener is told of."""
    bounds = solution.lower_bound, solution.cycle_time_bound, solution.sequence.proven
    return *rank(solution), *bounds


def _better_of(earlier: Solution, later: Solution) -> Solution:
    """A copy of the better solution, with the later clock and both searches' sequence bounds."""
    solution = Solution()
    solution.CopyFrom(later if _replaces(later, earlier) else earlier)
    solution.stop_reason = later.stop_reason
    solution.elapsed.CopyFrom(later.elapsed)
    for source in (earlier, later):
        if solution.HasField("sequence") and source.HasField("sequence"):
            _take_sequence_bounds(solution, source)
    return solution


def _replaces(later: Solution, earlier: Solution) -> bool:
    """Whether the later solution is the one to keep.

    A search that starts from a balance with extra workers takes them for the fewest so far.
    Whatever it then adds ranks behind `earlier`, so extra workers are never added twice.
    """
    if rank(later) != rank(earlier):
        return rank(later) < rank(earlier)
    if not earlier.HasField("sequence") and later.extra_workers < earlier.extra_workers:
        return False  # They were added for an aim that the rank does not show.
    return later.balance != earlier.balance


def _take_sequence_bounds(solution: Solution, source: Solution) -> None:
    """A bound on overload holds only on its own balance, and with no more spacing faults."""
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


def _with_status(solution: Solution, is_proven: bool) -> Solution:
    """Sets the status, and makes the stop reason of a search that has ended agree with it."""
    solution.status = _OPTIMAL if is_proven else SolveStatus.SOLVE_STATUS_FEASIBLE
    if is_proven and solution.stop_reason:
        solution.stop_reason = StopReason.STOP_REASON_PROOF
    elif solution.stop_reason == StopReason.STOP_REASON_PROOF:
        # The later search had its proof, but the earlier balance is kept with its extra workers.
        solution.stop_reason = StopReason.STOP_REASON_EXHAUSTED
    return solution
