"""A balance that a request builds on, and that must therefore be valid."""

from itertools import islice

from taktline.model.errors import Fault, InputError
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.model.wording import listed
from taktline.solver.checking.check import check_given
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Solution, Verdict

MOST_VIOLATIONS = 10
"""The most violations that a refusal lists. `check` lists them all."""


def as_solution(given: object) -> Solution:
    """A solution, a balance or None as a solution. Raises `InputError` for anything else."""
    if not isinstance(given, Solution | Balance | None):
        kind = type(given).__name__
        raise InputError([Fault("solution", f"must be a Solution or a Balance, not {kind}")])
    return Solution(balance=given) if isinstance(given, Balance) else given or Solution()


def valid_balance(line: Line | ValidLine, given: Solution | Balance) -> tuple[ValidLine, Solution]:
    """The line at the cycle that the balance was solved for, and the balance with all its times."""
    solution = as_solution(given)
    valid = validate(line, needs_cycle=not solution.cycle_time)
    if not solution.balance.assignments:
        raise InputError([Fault("solution", "it has no balance.")])
    is_asked = solution.HasField("cycle_time_bound") and solution.cycle_time
    if is_asked or not valid.message.HasField("cycle_time"):
        valid = validate(valid.with_cycle(solution.cycle_time).message)
    return valid, completed(valid, solution.balance)


def completed(line: ValidLine, given: Balance) -> Solution:
    """The balance with all its times. Raises `InputError` unless it is known to be valid."""
    balance, result = check_given(line, given)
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
    return Solution(
        cycle_time=line.message.cycle_time,
        workers=result.workers,
        balance=balance,
        station_copies=Timetable(line, Solution(balance=balance)).copies,
    )
