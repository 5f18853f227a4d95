"""Judges a solution's sequence by its line alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

from taktline.model.sequences.costs import Workforce, faults_by_rule
from taktline.model.spelling import Speller
from taktline.model.timetable import Timetable
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.model.wording import counted
from taktline.v1 import solution_pb2
from taktline.v1.solution_pb2 import Balance, Rule, Solution, Violation

MOST_VIOLATIONS = 100
"""A sequence of another day's book is wrong in every order."""


class SequenceChecker:
    """Costs any number of sequences of a line's orders, on one balance or for the spacing alone."""

    def __init__(self, line: ValidLine, balance: Balance | None = None) -> None:
        self._line = line
        self._workforce = None
        if balance is not None and balance.assignments:
            self._workforce = Workforce(line, Timetable(line, Solution(balance=balance)))

    def costed(self, orders: Sequence[str]) -> solution_pb2.Sequence:
        """The sequence with its costs, and those of the orders as listed."""
        faults, overload = self._costs(orders)
        listed_faults, listed_overload = self._listed_costs
        return solution_pb2.Sequence(
            orders=orders,
            spacing_faults=faults,
            overload=overload,
            listed_spacing_faults=listed_faults,
            listed_overload=listed_overload,
        )

    def judged(
        self, claimed: solution_pb2.Sequence
    ) -> tuple[solution_pb2.Sequence | None, list[Violation]]:
        """A given sequence with its true costs, if it is one of the book, and what it breaks.

        One without orders stands for the orders as listed.
        """
        orders = claimed.orders[:] or self._line.book.listed
        if slips := list(islice(launch_slips(self._line, orders), MOST_VIOLATIONS)):
            return None, [Violation(rule=Rule.RULE_SEQUENCE, message=slip) for slip in slips]
        true, violations = self.costed(orders), []
        for field in ("spacing_faults", "overload"):
            said, found = getattr(claimed, field), getattr(true, field)
            if claimed.HasField(field) and true.HasField(field) and said != found:
                what = field.replace("_", " ")
                message = f"the sequence gives its {what} as {said:.15g}, but has {found:.15g}."
                violations.append(Violation(rule=Rule.RULE_CLAIMS, message=message))
        return true, violations

    @cached_property
    def _listed_costs(self) -> tuple[int, float | None]:
        return self._run(self._line.book.listed)

    def _costs(self, orders: Sequence[str]) -> tuple[int, float | None]:
        return self._listed_costs if orders == self._line.book.listed else self._run(orders)

    def _run(self, orders: Sequence[str]) -> tuple[int, float | None]:
        faults = int(faults_by_rule(self._line, orders).sum())
        return faults, number(self._workforce.overload(orders)) if self._workforce else None


def launch_slips(line: ValidLine, orders: Sequence[str]) -> Iterator[str]:
    """Each way in which a sequence does not launch every order as often as its quantity."""
    book, launches = line.book, Counter(orders)
    speller = Speller(book.kind)
    for name in launches:
        if name not in book.kind:
            advice = speller.suggestion(name)
            yield f'the sequence launches "{name}", which is not an order of the line.{advice}'
    for name, quantity in zip(book.ids, book.quantities.tolist(), strict=True):
        if launches[name] != quantity:
            times = counted(launches[name], "time")
            yield f'the sequence launches order "{name}" {times}, but its quantity is {quantity}.'
