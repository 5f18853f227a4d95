"""What to tell a planner whose line is proven to have no balance."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from threading import Event
from time import monotonic
from typing import Any

from taktline.model.budget import Budget
from taktline.model.options import Options
from taktline.model.valid_line import ValidLine
from taktline.model.weights import LARGEST_NUMBER
from taktline.solver.explain import capacity, tuning
from taktline.solver.explain.causes import find_causes
from taktline.solver.explain.lifting import Lifting, higher_limit
from taktline.solver.explain.long_blocks import more_copies, quicker_machines
from taktline.solver.explain.members import LineMembers, LinePart
from taktline.solver.explain.narrowing import Narrowing
from taktline.solver.explain.story import story
from taktline.solver.search.deadline import Deadline, TooLateError
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Conflict, ConflictingRule, Rule, Solution

EXHAUSTIVE = "an exhaustive search found no balance that keeps every rule"


def explain_conflict(
    line: ValidLine,
    suspects: Sequence[str],
    reason: str,
    budget: Budget,
    solve: Callable[..., Solution],
    limited: Options | None = None,
) -> tuple[Conflict | None, str]:
    """The conflict of a line that is proven to have no balance, and its explanation.

    Args:
        line: Without a cycle time, the conflict is one at any cycle.
        suspects: The ids of tasks near the proof, if any are known.
        reason: The proof in a few words, or "".
        budget: Once it stops, the smallest conflict so far is the answer. Nothing is spent of it.
        solve: As `taktline.solve`, except that it explains nothing.
        limited: The options, if the proof rests on their limits too. There is then no conflict
            unless the line has no balance even without them.
    """
    began = monotonic()
    whole = Budget(
        began + tuning.MOST_SECONDS,
        interrupted=lambda: budget.stopped() and monotonic() > began + tuning.LEAST_SECONDS,
    )
    try_solve = partial(_briefly, solve, whole)
    first_balance = partial(try_solve, first=True)
    if limited:
        if (cure := Lifting(line, limited, first_balance).cure(whole)) is not None:
            return None, f"{reason}. {cure}" if cure else reason
        reason = ""
    members = LineMembers(line if line.cycle else line.with_cycle(LARGEST_NUMBER))
    part = _narrowed(members, suspects, Budget(monotonic() + tuning.NARROWING_SECONDS, whole=whole))
    conflict = Conflict(
        rules=[
            ConflictingRule(
                **member._asdict(), message=f"{members.rule(member).statement(member)}."
            )
            for member in part.members
        ]
    )

    timed = list(line.tasks)
    if len(part.members) > tuning.MANY_MEMBERS:
        explanation = reason or EXHAUSTIVE
        explanation += f". The smallest conflict that was found has {len(part.members):,} rules"
        lacks_room = bool(line.listed_places)
    elif part.members:
        causes = find_causes(members, part, whole)
        explanation, timed = story(members, part, causes), causes.timed
        lacks_room = causes.end and not members.select(
            part.members, lambda rule: rule.needs_stations
        )
    else:
        explanation, lacks_room = "", True
    cures = quicker_machines(line, part) + more_copies(members, part, timed, whole)
    for name in [member.limited for member in part.members if member.limited and line.cycle]:
        cures += higher_limit(line, name, first_balance)
    if line.cycle and any(member.rule == Rule.RULE_PEOPLE for member in part.members):
        cures += capacity.cycle_of_the_people(line, try_solve)
    elif lacks_room and line.cycle:
        conflict.capacity.CopyFrom(capacity.figures(members, part))
        if explanation:
            sentences = [explanation, capacity.in_short(conflict.capacity)]
        else:
            sentences = [capacity.shortfall(members, conflict.capacity)]
        sentences += capacity.find_remedies(members, conflict.capacity, try_solve)
        explanation = ". ".join(sentences)
    return conflict, ". ".join([explanation or reason or EXHAUSTIVE, *cures])


class _BudgetEvent(Event):
    """An event that also counts as set once a budget has stopped."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self._budget = budget

    def is_set(self) -> bool:
        return super().is_set() or self._budget.stopped()


def _narrowed(members: LineMembers, suspects: Sequence[str], budget: Budget) -> LinePart:
    narrowing = Narrowing(members, budget)
    with suppress(TooLateError):
        Deadline(budget.deadline, _BudgetEvent(budget)).wait_for(lambda: narrowing.narrow(suspects))
    return narrowing.part


def _briefly(
    solve: Callable[..., Solution], budget: Budget, line: Line, first: bool = False, **options: Any
) -> Solution:
    """Solves for a short while, or only until the `first` balance."""
    if budget.stopped() or (seconds := min(tuning.REMEDY_SECONDS, budget.left())) <= 0:
        return Solution()
    stop = _BudgetEvent(budget)
    listener = (lambda _: stop.set()) if first else None
    return solve(line, time_limit=seconds, then=(), cancel=stop, on_incumbent=listener, **options)
