"""Judges a solution by its line alone, so that it also catches faults of the compile step."""

from collections.abc import Iterator
from itertools import islice

from taktline.model.rules import rules_of
from taktline.model.rules.base import Breach
from taktline.model.timetable import Timetable, exact
from taktline.model.valid_line import ValidLine
from taktline.model.wording import amount
from taktline.v1.solution_pb2 import CheckResult, Rule, Solution, Violation

MOST_PER_RULE = 100_000
"""Overlaps come in pairs: a large line with every task at time 0 would have billions."""


class Checker:
    """Checks any number of complete solutions of one line."""

    def __init__(self, line: ValidLine) -> None:
        self._line = line
        self._rules = rules_of(line)

    def check(self, solution: Solution) -> CheckResult:
        """Names every way in which the solution's balance breaks the line's rules.

        The solution's `cycle_time` and `workers` are checked too, unless they are 0.
        """
        balance = Timetable(self._line, solution)
        violations = [violation(rule, breach) for rule, breach in self.breaches(balance)]
        return CheckResult(valid=not violations, workers=balance.workers, violations=violations)

    def breaches(self, balance: Timetable) -> Iterator[tuple[Rule.ValueType, Breach]]:
        """Each breach of the line's rules in the balance, with the rule that it breaks."""
        found = {rule.kind: rule.breaches(balance) for rule in self._rules}
        found[Rule.RULE_CLAIMS] = self._false_claims(balance)
        for rule, breaches in found.items():
            yield from ((rule, breach) for breach in islice(breaches, MOST_PER_RULE))
            if next(breaches, None):
                cut = f"only the first {MOST_PER_RULE:,} violations of this rule are listed."
                yield rule, Breach(cut)

    def _false_claims(self, balance: Timetable) -> Iterator[Breach]:
        claimed, cycle = balance.solution, self._line.cycle
        if claimed.cycle_time and exact(claimed.cycle_time) != cycle:
            yield Breach(
                f"the solution is for a cycle of {claimed.cycle_time:.15g}, "
                f"but the line's is {amount(cycle)}."
            )
        if claimed.workers and claimed.workers != balance.workers:
            yield Breach(
                f"the solution claims {claimed.workers} workers, but uses {balance.workers}."
            )


def violation(rule: Rule.ValueType, breach: Breach) -> Violation:
    """The breach as a message."""
    return Violation(
        rule=rule,
        message=breach.message,
        tasks=breach.tasks,
        station=breach.station,
        worker=breach.worker,
    )
