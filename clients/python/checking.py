"""Checks a solution against a line that has been validated already."""

from time import monotonic

from taktline.model.budget import Budget
from taktline.model.errors import InputError
from taktline.model.options import Options
from taktline.model.valid_line import ValidLine
from taktline.model.validation import validate
from taktline.model.weights import LARGEST_NUMBER, ticks
from taktline.solver.checking.check import DEFAULT_TIME_LIMIT, check_within
from taktline.solver.running.simulate import glance
from taktline.v1.line_pb2 import Line
from taktline.v1.run_pb2 import Run
from taktline.v1.solution_pb2 import CheckResult, Solution


def check_valid_line(
    line: ValidLine, solution: Solution, time_limit: float | None = None
) -> CheckResult:
    """Checks the solution as `taktline.check` does, on a line that has a cycle time."""
    if faults := list(Options(time_limit=time_limit).faults()):
        raise InputError(faults)
    return check_within(line, solution, Budget(monotonic() + (time_limit or DEFAULT_TIME_LIMIT)))


def checked_glance(line: ValidLine, solution: Solution, verdict: CheckResult) -> Run | None:
    """A short run of the solution's balance, if that is valid and its times vary."""
    balance = verdict.scheduled if verdict.scheduled.assignments else solution.balance
    if not (verdict.valid and balance.assignments):
        return None
    return glance(line, Solution(balance=balance, sequence=solution.sequence))


def at_cycle(line: Line | ValidLine, cycle_time: float) -> ValidLine:
    """The line at a solution's cycle time. Raises `InputError` if either is malformed."""
    if isinstance(line, ValidLine) and _is_cycle_time(cycle_time):
        return line.with_cycle(cycle_time)
    changed = Line()
    changed.CopyFrom(line.message if isinstance(line, ValidLine) else line)
    changed.cycle_time = cycle_time
    return validate(changed)


def _is_cycle_time(value: float) -> bool:
    return 0 < value <= LARGEST_NUMBER and ticks(value) > 0
