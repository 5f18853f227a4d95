"""Judges any balance, also one that was changed by hand and lacks times or workers."""

from math import inf
from time import monotonic

from taktline.model.budget import Budget
from taktline.model.checker import Checker
from taktline.model.errors import Fault, InputError
from taktline.model.validation import validate
from taktline.solver.completion import Completion, is_complete
from taktline.solver.options import plain_number
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, CheckResult, Solution

DEFAULT_TIME_LIMIT = 10.0


def check(line: Line, solution: Solution, *, time_limit: float | None = None) -> CheckResult:
    """Names every way in which the solution's balance breaks the line's rules.

    Start times and workers that the balance leaves out are searched for, and the result's
    `scheduled` has them. Where a station has no schedule, a violation says why. The solution's
    `cycle_time` and `workers` are checked too, unless they are 0.

    Args:
        line: If it has no cycle time, the solution's counts.
        solution: Each assignment needs no more than its task and its station.
        time_limit: Seconds for that search; 10 unless given. A station that it does not settle
            makes the result invalid, with a violation that says so.

    Raises:
        InputError: The line or the limit is malformed.
    """
    seconds = DEFAULT_TIME_LIMIT if time_limit is None else plain_number(time_limit)
    if not (isinstance(seconds, int | float) and 0 < seconds < inf):
        raise InputError([Fault("time_limit", f"must be a finite number above 0, not {seconds!r}")])
    return check_within(line, solution, Budget(monotonic() + seconds))


def with_times(line: Line, balance: Balance) -> Balance:
    """The balance, with any times and workers that it leaves out searched for."""
    if is_complete(balance):
        return balance
    return check(line, Solution(balance=balance)).scheduled


def check_within(line: Line, solution: Solution, budget: Budget) -> CheckResult:
    line = _with_cycle(line, solution)
    validate(line)
    checker = Checker(line)
    if is_complete(solution.balance):
        return checker.check(solution)
    completion = Completion(checker.requirements, solution, budget)
    return completion.verdict(checker.check(completion.solution))


def _with_cycle(line: Line, solution: Solution) -> Line:
    if line.HasField("cycle_time") or not solution.cycle_time:
        return line
    timed = Line(cycle_time=solution.cycle_time)
    timed.MergeFrom(line)
    return timed
