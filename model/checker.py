"""Judges a solution by its line alone, so that it also catches faults of the compile step."""

from collections.abc import Iterator
from itertools import islice

from taktline.model import rule_checks
from taktline.model.requirements import Requirements
from taktline.model.timetable import Timetable
from taktline.model.validation import validate
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import CheckResult, Rule, Solution, Violation

MOST_PER_RULE = 100_000
"""Overlaps come in pairs: a large line with every task at time 0 would have billions."""

_CHECKS = {
    Rule.RULE_ASSIGNMENT: rule_checks.assignment,
    Rule.RULE_CYCLE_TIME: rule_checks.cycle_time,
    Rule.RULE_PLACES: rule_checks.places,
    Rule.RULE_PRECEDENCE: rule_checks.precedence,
    Rule.RULE_WORKER_OVERLAP: rule_checks.worker_overlap,
    Rule.RULE_ZONE_OVERLAP: rule_checks.zone_overlap,
    Rule.RULE_ERGONOMIC_LIMIT: rule_checks.ergonomic_limit,
    Rule.RULE_TOOLS: rule_checks.tools,
    Rule.RULE_ELIGIBLE_STATIONS: rule_checks.eligible_stations,
    Rule.RULE_ADJACENT: rule_checks.adjacent,
    Rule.RULE_SAME_WORKER: rule_checks.same_worker,
    Rule.RULE_SAME_STATION: rule_checks.same_station,
    Rule.RULE_DIFFERENT_WORKERS: rule_checks.different_workers,
    Rule.RULE_DIFFERENT_STATIONS: rule_checks.different_stations,
    Rule.RULE_INCOMPATIBLE_ZONES: rule_checks.incompatible_zones,
    Rule.RULE_CLAIMS: rule_checks.claims,
}


def check(line: Line, solution: Solution) -> CheckResult:
    """Names every way in which the solution's balance breaks the line's rules.

    The solution's `cycle_time` and `workers` are checked too, unless they are 0.
    Raises `InputError` if the line is malformed.
    """
    validate(line)
    return Checker(line).check(solution)


class Checker:
    """Checks any number of solutions of one line, which must have been validated."""

    def __init__(self, line: Line) -> None:
        self.requirements = Requirements(line)

    def check(self, solution: Solution) -> CheckResult:
        balance = Timetable(self.requirements, solution)
        violations = list(self._violations(balance))
        return CheckResult(valid=not violations, workers=balance.workers, violations=violations)

    def _violations(self, balance: Timetable) -> Iterator[Violation]:
        for rule, find_breaches in _CHECKS.items():
            breaches = find_breaches(self.requirements, balance)
            for breach in islice(breaches, MOST_PER_RULE):
                yield Violation(rule=rule, **breach._asdict())
            if next(breaches, None):
                message = f"only the first {MOST_PER_RULE:,} violations of this rule are listed."
                yield Violation(rule=rule, message=message)
