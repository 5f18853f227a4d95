"""Turns sequences into messages. None leaves without being costed again."""

from taktline.model.orders.notes import order_notes
from taktline.model.sequences.checker import SequenceChecker, launch_slips
from taktline.model.sequences.problem import FoundSequence, orders_of
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.solver.request.sequence import GivenBalance
from taktline.solver.results.worker_loads import WorkerLoads
from taktline.solver.search.limits import SolveLimits
from taktline.v1.solution_pb2 import Sequence, Solution, SolveStatus


def checked_sequence(line: ValidLine, checker: SequenceChecker, found: FoundSequence) -> Sequence:
    """The find in the user's terms. `checker` is that of the balance which it was found for."""
    orders = orders_of(line.book, found.kinds)
    for slip in launch_slips(line, orders):
        raise AssertionError(f"Taktline made an invalid sequence: {slip}")
    sequence = checker.costed(orders)
    said = found.costs.faults, number(found.costs.overload)
    if said != (true := (sequence.spacing_faults, sequence.overload)):
        raise AssertionError(f"Taktline costed a sequence at {said}, but it has {true}")
    sequence.spacing_faults_bound = found.bounds.faults
    if sequence.HasField("overload"):
        sequence.overload_bound = number(found.bounds.overload)
    sequence.proven = found.costs == found.bounds
    return sequence


def unsearched_sequence(checker: SequenceChecker, *candidates: list[str]) -> Sequence:
    """The best of some sequences, with the bounds that hold for any."""
    costed = (checker.costed(orders) for orders in candidates if orders)
    sequence = min(costed, key=lambda each: (each.spacing_faults, each.overload))
    sequence.spacing_faults_bound = 0
    if sequence.HasField("overload"):
        sequence.overload_bound = 0
    sequence.proven = not (sequence.spacing_faults or sequence.overload)
    return sequence


class SequenceReporter:
    """The solutions of one request for a sequence."""

    def __init__(self, given: GivenBalance, limits: SolveLimits) -> None:
        self._limits = limits
        self._checked: FoundSequence | None = None
        self._given = given
        self._checker = SequenceChecker(given.line, given.solution.balance)
        self._common = Solution(notes=map(str, order_notes(given.line.message)))
        self._common.MergeFrom(given.solution)
        if given.solution.workers:
            balance = Timetable(given.line, given.solution)
            self._common.worker_loads.extend(WorkerLoads(given.line).of(balance))

    def update(self, found: FoundSequence) -> Solution | None:
        """A sequence as a solution that has been costed again, unless it is the same as before."""
        if found is self._checked:
            return None
        self._checked = found
        solution = self._solution(checked_sequence(self._given.line, self._checker, found))
        solution.found_after.CopyFrom(self._limits.elapsed(found.moment))
        solution.elapsed.CopyFrom(self._limits.elapsed())
        return solution

    def unsearched(self) -> Solution:
        """The better of the caller's sequence and the orders as listed."""
        given = self._given
        return self._solution(
            unsearched_sequence(self._checker, given.start, given.line.book.listed)
        )

    def _solution(self, sequence: Sequence) -> Solution:
        is_best = sequence.proven
        status = SolveStatus.SOLVE_STATUS_OPTIMAL if is_best else SolveStatus.SOLVE_STATUS_FEASIBLE
        solution = Solution(status=status, sequence=sequence)
        solution.MergeFrom(self._common)
        return solution
