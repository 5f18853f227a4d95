"""What a request for a sequence gives, and everything that makes one malformed."""

from itertools import islice
from typing import NamedTuple

from taktline.model.aims.overload import NOT_ON_A_U
from taktline.model.errors import Fault, InputError
from taktline.model.sequences.checker import launch_slips
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.model.wording import listed
from taktline.solver.checking.check import check_given
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Solution, Verdict

MOST_VIOLATIONS = 10
"""The most violations that a refusal lists. `check` lists them all."""


class GivenBalance(NamedTuple):
    """A line with orders, and what is to be kept of the caller's solution."""

    line: ValidLine
    solution: Solution
    """A valid balance with all its times, or an empty solution for the spacing alone."""
    start: list[str]
    """The caller's sequence, if it is one of the line's orders."""


def validate_for_sequence(line: Line | ValidLine, given: Solution | Balance | None) -> ValidLine:
    """Raises an `InputError` with the faults that it takes no look at the balance to see."""
    if not isinstance(given, Solution | Balance | None):
        kind = type(given).__name__
        raise InputError([Fault("solution", f"must be a Solution or a Balance, not {kind}")])
    solution = _as_solution(given)
    has_balance = bool(solution.balance.assignments)
    valid = validate(
        line, needs_cycle=has_balance and not solution.cycle_time, needs_tasks=has_balance
    )
    if not valid.message.orders:
        raise InputError([Fault("orders", "the line has no orders to put in sequence.")])
    if given is not None and valid.message.tasks and not (has_balance or solution.sequence.orders):
        message = "it has no balance. Leave it out for a sequence that keeps the spacing alone."
        raise InputError([Fault("solution", message)])
    if has_balance and valid.message.u_shaped:
        raise InputError(
            [Fault("u_shaped", f"{NOT_ON_A_U}. Leave the balance out for the spacing alone.")]
        )
    if has_balance and not valid.message.HasField("cycle_time"):
        message_with_cycle = valid.with_cycle(solution.cycle_time).message
        return validate(message_with_cycle)
    return valid


def review_for_sequence(line: Line | ValidLine, given: Solution | Balance | None) -> GivenBalance:
    """Raises an `InputError` for a malformed request, or a balance that is not valid."""
    line, solution = validate_for_sequence(line, given), _as_solution(given)
    orders = solution.sequence.orders[:]
    start = [] if any(launch_slips(line, orders)) else orders
    if not solution.balance.assignments:
        return GivenBalance(line, Solution(), start)
    balance, result = check_given(line, solution.balance)
    if result.verdict == Verdict.VERDICT_UNDECIDED:
        stations = listed("station", result.undecided_stations)
        message = (
            f"no start times were found in time for {stations}, but there may be some. "
            "Give them, or find them first with `check` and a longer time limit."
        )
        raise InputError([Fault("solution", message)])
    if not result.valid:
        shown = islice(result.violations, MOST_VIOLATIONS)
        faults = [Fault("solution", each.message) for each in shown]
        advice = "its balance is not valid on this line. Solve from it as the current one first."
        raise InputError([*faults, Fault("solution", advice)])
    kept = Solution(
        cycle_time=line.message.cycle_time,
        workers=result.workers,
        balance=balance,
        station_copies=Timetable(line, Solution(balance=balance)).copies,
    )
    return GivenBalance(line, kept, start)


def _as_solution(given: Solution | Balance | None) -> Solution:
    return Solution(balance=given) if isinstance(given, Balance) else given or Solution()
