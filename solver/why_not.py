"""What to tell a planner whose line is proven to have no balance."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Event
from time import monotonic

from taktline.model.budget import Budget
from taktline.model.member_wording import conflicting_rule
from taktline.model.members import SITE_RULES, Case, Rulebook
from taktline.model.number_faults import LARGEST_NUMBER
from taktline.model.story import story
from taktline.solver import capacity
from taktline.solver.causes import find_causes
from taktline.solver.narrowing import Narrowing
from taktline.solver.patience import Patience, TooLateError
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Conflict, Rule, Solution

MOST_SECONDS = 8.0
NARROWING_SECONDS = 5.0
REMEDY_SECONDS = 2.5
"""For each of the two searches: for a cycle that would do, and for places."""
LEAST_SECONDS = 0.25
"""Even after a proof at the last moment, this is enough to explain most."""
MANY_MEMBERS = 30
"""A larger conflict is no longer about certain rules, but about the room that they all take."""


def infeasible(
    line: Line,
    suspects: Sequence[str],
    reason: str,
    budget: Budget,
    solve: Callable[..., Solution],
) -> tuple[Conflict, str]:
    """The conflict of a line that is proven to have no balance, and its explanation.

    Args:
        line: A validated line.
        suspects: The ids of tasks near the proof, if any are known.
        reason: The proof in a few words, or "".
        budget: Once it stops, the smallest conflict so far is the answer. Nothing is spent of it.
        solve: As `taktline.solve`, except that it explains nothing.
    """
    began = monotonic()
    whole = Budget(
        began + MOST_SECONDS,
        interrupted=lambda: budget.stopped() and monotonic() > began + LEAST_SECONDS,
    )
    book = Rulebook(line if line.HasField("cycle_time") else _unhurried(line))
    case = _narrowed(book, suspects, Budget(began + NARROWING_SECONDS, whole=whole))
    conflict = Conflict(rules=[conflicting_rule(book, member) for member in case.members])

    if len(case.members) > MANY_MEMBERS:
        explanation = reason or "the search has shown that no balance keeps every rule"
        explanation += f". The smallest conflict that was found has {len(case.members):,} rules"
        lacks_room = bool(book.places)
    elif case.members:
        causes = find_causes(book, case, whole)
        explanation = story(book, case, causes)
        lacks_room = causes.end and not case.of_kind(*SITE_RULES, Rule.RULE_DIFFERENT_STATIONS)
    else:
        explanation, lacks_room = "", True
    if lacks_room and line.HasField("cycle_time"):
        conflict.capacity.CopyFrom(capacity.figures(book, case))
        if explanation:
            sentences = [explanation, capacity.in_short(conflict.capacity)]
        else:
            sentences = [capacity.shortfall(book, conflict.capacity)]
        sentences += capacity.find_remedies(book, conflict.capacity, _brief(solve, whole))
        explanation = ". ".join(sentences)
    return conflict, explanation or reason


class _Stop(Event):
    """A budget, for those who ask an event whether to stop."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self._budget = budget

    def is_set(self) -> bool:
        return self._budget.stopped()


def _narrowed(book: Rulebook, suspects: Sequence[str], budget: Budget) -> Case:
    narrowing = Narrowing(book, budget)
    with suppress(TooLateError):
        Patience(budget.deadline, _Stop(budget)).wait_for(lambda: narrowing.narrow(suspects))
    return narrowing.case


def _unhurried(line: Line) -> Line:
    unhurried = Line()
    unhurried.CopyFrom(line)
    unhurried.cycle_time = LARGEST_NUMBER
    return unhurried


def _brief(solve: Callable[..., Solution], own: Budget) -> capacity.Attempt:
    def attempt(line: Line, workers: int | None) -> Solution:
        if own.stopped() or (seconds := min(REMEDY_SECONDS, own.left())) <= 0:
            return Solution()
        return solve(line, time_limit=seconds, workers=workers, then=(), cancel=_Stop(own))

    return attempt
