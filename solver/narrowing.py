"""Narrows a line that has no balance down to a few rules that conflict."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain

from taktline.model.budget import Budget
from taktline.model.members import Case, Member, Rulebook
from taktline.model.shrinking import shrunk
from taktline.solver.trials import find_suspects, has_balance

BOUNDS_ALONE, QUICK, THOROUGH = EFFORTS = (0.0, 0.25, 2.0)
"""The work for one trial. Most members go for the price of a compile."""
SMALL_LINE = 40
"""Up to so many tasks, all of them can take part in every trial."""


class Narrowing:
    """At any moment `case` is proven to have no balance, so it can be stopped at any moment."""

    def __init__(self, book: Rulebook, budget: Budget) -> None:
        self._book = book
        self._budget = budget
        self._everyone = list(book.tasks)
        self._verdicts: dict[tuple[frozenset[Member], frozenset[str]], tuple[bool | None, float]]
        self._verdicts = {}
        self.case = Case([*book.specific, *book.general], self._everyone)

    def narrow(self, suspects: Sequence[str]) -> None:
        small = len(self._everyone) <= SMALL_LINE
        if self._take(Case((), self._everyone), THOROUGH if small else self._effort_for_all):
            return
        for case, work in self._leads(suspects, small):
            if self._budget.stopped() or self._take(case, work):
                break
        self._drop_members()
        if small:
            # Beside the tasks that were left out, fewer members may be enough.
            self.case = self.case._replace(bystanders=self._everyone)
            self._drop_members()
        self._drop_bystanders()

    @property
    def _effort_for_all(self) -> float:
        return QUICK if len(self._everyone) <= 4 * SMALL_LINE else BOUNDS_ALONE

    def _leads(self, suspects: Sequence[str], small: bool) -> Iterator[tuple[Case, float]]:
        """Parts of the line that may well have no balance, the smaller ones first."""
        book = self._book
        yield Case(book.general, suspects or self._everyone), BOUNDS_ALONE
        if not (suspects or small):
            suspects = find_suspects(book.line, QUICK, self._budget)
        if not suspects:
            return
        near = Case(book.among(suspects))
        yield from ((near, work) for work in EFFORTS)
        yield Case(book.general, self._everyone), BOUNDS_ALONE
        order, count = book.nearest_first(suspects), len(suspects)
        while count < len(order):
            count *= 2
            yield Case(book.among(order[:count])), QUICK

    def _drop_members(self) -> None:
        for work in EFFORTS:
            if work != THOROUGH and not self._take(self.case, work):
                continue
            keeps = partial(self._take_members, work)
            self._drop_kinds(keeps)
            shrunk(self.case.members, keeps, self._budget.stopped)

    def _drop_kinds(self, keeps: Callable[[list[Member]], bool]) -> None:
        for rule in dict.fromkeys(member.rule for member in reversed(self.case.members)):
            keeps([member for member in self.case.members if member.rule != rule])

    def _drop_bystanders(self) -> None:
        """That changes no member, but tells the story which tasks to speak of."""
        members, named = self.case.members, set(self.case.named)
        others = [task for task in self.case.bystanders if task not in named]
        self.case = Case(members, others)
        if others and not self._take(Case(members), QUICK) and len(others) <= SMALL_LINE:
            shrunk(
                others, lambda rest: self._take(Case(members, rest), QUICK), self._budget.stopped
            )

    def _take_members(self, work: float, members: list[Member]) -> bool:
        return self._take(self.case._replace(members=members), work)

    def _take(self, case: Case, work: float) -> bool:
        """Goes on with this case if it proves to have no balance, and says whether it did."""
        key = frozenset(case.members), frozenset(chain(case.named, case.bystanders))
        verdict, spent = self._verdicts.get(key, (None, -1.0))
        if verdict is None and spent < work and not self._budget.stopped():
            verdict, spent = has_balance(self._book.line_of(case), work, self._budget), work
            self._verdicts[key] = verdict, spent
        if proven := verdict is False and spent <= work:
            self.case = case
        return proven
