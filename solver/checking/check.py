"""Judges any balance, also one that was changed by hand and lacks times or workers."""

from math import inf
from time import monotonic

from taktline.model.budget import Budget
from taktline.model.checker import Checker
from taktline.model.errors import Fault, InputError
from taktline.model.options import plain_number
from taktline.model.sequences.checker import SequenceChecker
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.solver.checking import tuning
from taktline.solver.checking.completion import Completion, CompletionLimits, is_complete
from taktline.solver.cores import usable_cores
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, CheckResult, Sequence, Solution, Verdict

DEFAULT_TIME_LIMIT = 10.0


def check(line: Line, solution: Solution, *, time_limit: float | None = None) -> CheckResult:
    """Names every way in which the solution's balance breaks the line's rules.

    Start times and workers that the balance leaves out are searched for, and the result's
    `scheduled` has them. Where a station has no schedule, a violation says why. The solution's
    `cycle_time` and `workers` are checked too, unless they are 0. A station whose workers are left
    out gets as few as can be found, and they are the fewest if `lower_bound` equals `workers`.

    On a line with orders, the result's `sequence` has the costs of the solution's, or of the orders
    as listed. A solution that has a sequence and no balance is judged by its sequence alone.

    Args:
        line: If it has no cycle time, the solution's counts.
        solution: Each assignment needs no more than its task and its station.
        time_limit: Seconds for that search; 10 unless given. A station that it does not settle
            is no violation, but is among the `undecided_stations`. Without a violation, the
            `verdict` is then UNDECIDED, and `valid` is false.

    Raises:
        InputError: The line or the limit is malformed.
    """
    seconds = DEFAULT_TIME_LIMIT if time_limit is None else plain_number(time_limit)
    if not (isinstance(seconds, int | float) and 0 < seconds < inf):
        raise InputError([Fault("time_limit", f"must be a finite number above 0, not {seconds!r}")])
    return check_within(line, solution, Budget(monotonic() + seconds), usable_cores())


def check_within(
    line: Line | ValidLine, solution: Solution, budget: Budget, threads: int = 1
) -> CheckResult:
    """Judges a solution as `check` does, with a budget for the search for times and workers."""
    if isinstance(line, Line) and not line.HasField("cycle_time") and solution.cycle_time:
        timed = Line(cycle_time=solution.cycle_time)
        timed.MergeFrom(line)
        line = timed
    has_balance = bool(solution.balance.assignments)
    is_of_orders = not has_balance and bool(solution.sequence.orders)
    line = validate(line, needs_cycle=not is_of_orders, needs_tasks=has_balance)
    result, claimed = CheckResult(), Sequence()
    claimed.CopyFrom(solution.sequence)
    if line.tasks and not is_of_orders:
        result, has_chosen_rounds = _check_balance(
            line, solution, CompletionLimits(budget, budget, threads)
        )
        if has_chosen_rounds:
            claimed.ClearField("overload")  # It may be true of other rounds than those found.
    if line.message.orders or claimed.orders:
        _check_sequence(line, solution.balance, claimed, result)
    return _with_verdict(result)


def check_given(
    line: ValidLine, balance: Balance, limits: CompletionLimits | None = None
) -> tuple[Balance, CheckResult]:
    """A balance that a request gives, with what it leaves out filled in, and the verdict on it.

    A valid balance must not be lost, so the verdict has its own time, which grows with the line.
    """
    seconds = DEFAULT_TIME_LIMIT + tuning.GIVEN_SECONDS_PER_TASK * len(balance.assignments)
    limits = limits or CompletionLimits(Budget(), Budget(monotonic() + DEFAULT_TIME_LIMIT))
    limits = limits._replace(for_verdict=Budget(monotonic() + seconds, whole=limits.for_verdict))
    result, _ = _check_balance(line, Solution(balance=balance), limits)
    return result.scheduled if result.HasField("scheduled") else balance, _with_verdict(result)


def _check_balance(
    line: ValidLine, solution: Solution, limits: CompletionLimits
) -> tuple[CheckResult, bool]:
    """Judges a balance, and says if the search chose workers or an order that walks depend on."""
    checker = Checker(line)
    if is_complete(solution.balance):
        return checker.check(solution), False
    completion = Completion(line, solution, limits)
    return completion.verdict(checker.check(completion.solution)), completion.has_chosen_rounds


def _check_sequence(
    line: ValidLine, given: Balance, claimed: Sequence, result: CheckResult
) -> None:
    """Adds the costs and the violations to the result for the balance."""
    balance = result.scheduled if result.HasField("scheduled") else given
    is_whole = len(Timetable(line, Solution(balance=balance)).span) == len(line.tasks)
    checker = SequenceChecker(line, balance if is_whole and not line.message.u_shaped else None)
    sequence, violations = checker.judged(claimed)
    if sequence is not None:
        result.sequence.CopyFrom(sequence)
    result.violations.extend(violations)


def _with_verdict(result: CheckResult) -> CheckResult:
    if result.violations:
        result.verdict = Verdict.VERDICT_INVALID
    elif result.undecided_stations:
        result.verdict = Verdict.VERDICT_UNDECIDED
    else:
        result.verdict = Verdict.VERDICT_VALID
    result.valid = result.verdict == Verdict.VERDICT_VALID
    result.lower_bound = (result.lower_bound or result.workers) if result.valid else 0
    return result
