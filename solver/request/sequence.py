"""What a request for a sequence gives, and everything that makes one malformed."""

from typing import NamedTuple

from taktline.model.aims.overload import NOT_ON_A_U
from taktline.model.errors import Fault, InputError
from taktline.model.sequences.checker import launch_slips
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.solver.request.given_balance import as_solution, completed
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Solution


class GivenBalance(NamedTuple):
    """A line with orders, and what is to be kept of the caller's solution."""

    line: ValidLine
    solution: Solution
    """A valid balance with all its times, or an empty solution for the spacing alone."""
    start: list[str]
    """The caller's sequence, if it is one of the line's orders."""


def validate_for_sequence(line: Line | ValidLine, given: Solution | Balance | None) -> ValidLine:
    """Raises an `InputError` with the faults that it takes no look at the balance to see."""
    solution = as_solution(given)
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
    line, solution = validate_for_sequence(line, given), as_solution(given)
    kept = completed(line, solution.balance) if solution.balance.assignments else Solution()
    return GivenBalance(line, kept, launched_orders(line, solution))


def launched_orders(line: ValidLine, solution: Solution) -> list[str]:
    """The solution's sequence, if it is one of the line's orders."""
    orders = solution.sequence.orders[:]
    return [] if any(launch_slips(line, orders)) else orders
