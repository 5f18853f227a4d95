"""Narrows a line that has no balance down to a few rules that conflict."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain

from taktline.model.budget import Budget
from taktline.model.rules.base import Member
from taktline.model.shrinking import shrunk
from taktline.solver.explain import tuning
from taktline.solver.explain.members import TRANSITIONS, LineMembers, LinePart
from taktline.solver.explain.trials import find_suspects, has_balance
from taktline.solver.explain.tuning import BOUNDS_ALONE, EFFORTS, QUICK, THOROUGH


class Narrowing:
    """The search for a small conflict. It may stop at any moment: `part` never has a balance."""

    def __init__(self, whole: LineMembers, budget: Budget) -> None:
        self._whole = whole
        self._budget = budget
        self._everyone = list(whole.line.tasks)
        self._verdicts: dict[tuple[frozenset[Member], frozenset[str]], tuple[bool | None, float]]
        self._verdicts = {}
        self.part = LinePart([*whole.specific, *whole.general], self._everyone)

    def narrow(self, suspects: Sequence[str]) -> None:
        """Drops members and tasks from `part`, beginning with those far from the suspects."""
        small = len(self._everyone) <= tuning.SMALL_LINE
        if self._take(LinePart((), self._everyone), THOROUGH if small else self._effort_for_all):
            return
        for part, work in self._leads(suspects, small):
            if self._budget.stopped() or self._take(part, work):
                break
        self._drop_members()
        if small:
            # Beside the tasks that were left out, fewer members may be enough.
            self.part = self.part._replace(bystanders=self._everyone)
            self._drop_members()
        self._drop_bystanders()
        self._name_long_tasks()

    @property
    def _effort_for_all(self) -> float:
        return QUICK if len(self._everyone) <= 4 * tuning.SMALL_LINE else BOUNDS_ALONE

    def _leads(self, suspects: Sequence[str], small: bool) -> Iterator[tuple[LinePart, float]]:
        """Parts of the line that may well have no balance, the smaller ones first."""
        whole = self._whole
        yield LinePart(whole.general, suspects or self._everyone), BOUNDS_ALONE
        if not (suspects or small):
            suspects = find_suspects(whole.line, QUICK, self._budget)
        if not suspects:
            return
        near = LinePart(whole.among(suspects))
        if TRANSITIONS in near.members:  # Only without them can a trial leave tasks out.
            without = LinePart([member for member in near.members if member != TRANSITIONS])
            yield from ((without, work) for work in EFFORTS)
        yield from ((near, work) for work in EFFORTS)
        yield LinePart(whole.general, self._everyone), BOUNDS_ALONE
        order, count = whole.nearest_first(suspects), len(suspects)
        while count < len(order):
            count *= 2
            yield LinePart(whole.among(order[:count])), QUICK

    def _drop_members(self) -> None:
        for work in EFFORTS:
            if work != THOROUGH and not self._take(self.part, work):
                continue
            keeps = partial(self._take_members, work)
            self._drop_kinds(keeps)
            shrunk(self.part.members, keeps, self._budget.stopped)

    def _drop_kinds(self, keeps: Callable[[list[Member]], bool]) -> None:
        for rule in dict.fromkeys(member.rule for member in reversed(self.part.members)):
            keeps([member for member in self.part.members if member.rule != rule])

    def _drop_bystanders(self) -> None:
        """Drops the needless tasks. No member changes, but the story then leaves them out."""
        members, named = self.part.members, set(self.part.named)
        if TRANSITIONS in members:
            self.part = LinePart(members, self._everyone)
            return
        others = [task for task in self.part.bystanders if task not in named]
        self.part = LinePart(members, others)
        if others and not self._take(LinePart(members), QUICK) and len(others) <= tuning.SMALL_LINE:
            shrunk(
                others,
                lambda rest: self._take(LinePart(members, rest), QUICK),
                self._budget.stopped,
            )

    def _name_long_tasks(self) -> None:
        """Adds the long tasks that stand in the way to the part. Every trial has had them all."""
        part, own = self.part, set(self.part.tasks)
        long = [task for task in self._whole.copied if task not in own]

        def is_enough(some: list[str]) -> bool:
            line = self._whole.line_of(part._replace(bystanders=[*part.bystanders, *some]))
            dropped = {task.id for task in line.tasks[len(own) + len(some) :]}
            del line.tasks[len(own) + len(some) :]
            for person in line.people:
                for task in dropped.intersection(person.durations):
                    del person.durations[task]
            return has_balance(line, QUICK, self._budget) is False

        if long and not is_enough([]):
            needed = shrunk(long, is_enough, self._budget.stopped)
            self.part = part._replace(bystanders=[*part.bystanders, *needed])

    def _take_members(self, work: float, members: list[Member]) -> bool:
        return self._take(self.part._replace(members=members), work)

    def _take(self, part: LinePart, work: float) -> bool:
        """Goes on with this part if it proves to have no balance, and says whether it did."""
        key = frozenset(part.members), frozenset(chain(part.named, part.bystanders))
        verdict, spent = self._verdicts.get(key, (None, -1.0))
        if verdict is None and spent < work and not self._budget.stopped():
            verdict, spent = self._verdict(part, work), work
            self._verdicts[key] = verdict, spent
        if proven := verdict is False and spent <= work:
            self.part = part
        return proven

    def _verdict(self, part: LinePart, work: float) -> bool | None:
        """A part is no reason for the line's having no balance if other rules would mend it."""
        whole = self._whole
        verdict = has_balance(whole.line_of(part), work, self._budget)
        if verdict is False and (helpful := whole.helpful_members(part)):
            helped = part._replace(members=[*part.members, *helpful])
            if has_balance(whole.line_of(helped), work, self._budget):
                return True
        return verdict
