"""What the rules that limit the tasks of one worker, or of one station, have in common."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.problem import Problem, group_sums, leaders
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.names import Names
from taktline.model.rules.base import Breach, LineRule, Member, Scope
from taktline.model.timetable import Seat, Timetable
from taktline.model.wording import amount, listed, summed


class SumLimit(LineRule):
    """The tasks of a worker, or of a station if that is the scope, add up to at most a limit."""

    verb: ClassVar[str]
    """What tasks do with their amounts, in a sentence."""

    @cached_property
    def uses(self) -> dict[str, dict[str, int]]:
        """For each name that has a limit, the ticks of the tasks that count towards it."""
        raise NotImplementedError

    def limit_of(self, name: str, seat: Seat, balance: Timetable) -> int | None:
        """The limit of the name for one worker or station of a balance, if it has one."""
        raise NotImplementedError

    def breach(self, name: str, seat: Seat, tasks: list[str], total: int, limit: int) -> Breach:
        """The breach of tasks whose total is above the limit."""
        raise NotImplementedError

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        by_worker = self.scope is Scope.WORKERS
        for name, amounts in self.uses.items():
            held = balance.crews if by_worker else self.holders(balance, list(amounts))
            for seat, tasks in held.items():
                limit = self.limit_of(name, seat, balance)
                if limit is not None and (total := sum(map(amounts.__getitem__, tasks))) > limit:
                    yield self.breach(name, seat, tasks, total, limit)

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        amounts = self.uses[member.limited]
        counting = [task for task in tasks if amounts.get(task)]
        return summed(counting, self.verb, amounts) if counting else ""


def too_much(names: Names, groups: Lists, sizes: Ints, capacity: int) -> list[str]:
    """The tasks of the heaviest group or single block, if its sizes pass the capacity."""
    sums = group_sums(groups, sizes)
    heaviest = np.flatnonzero(leaders(groups, len(sizes)) == sums.argmax())
    return names.ids(heaviest) if sums.max() > capacity else []


def overloading(
    tasks: list[str], measure: str, amounts: Mapping[str, int], limit: str
) -> InfeasibleError:
    """The proof that these tasks, which share a worker, add up to more than the limit."""
    total = amount(sum(amounts[task] for task in tasks))
    reason = f"one worker must do {listed('task', tasks)}, with a weighted {measure} of {total}"
    return InfeasibleError(f"{reason}; {limit}", tasks)


def too_many_kinds(problem: Problem, kinds: Lists, most: int) -> Iterator[tuple[Ints, list[int]]]:
    """Blocks that share a worker and have more than so many `kinds`, with those kinds."""
    worker = leaders(problem.same_worker, problem.blocks)
    holders = worker[kinds.owners()]
    held = Lists.of_pairs(holders, kinds.items, problem.blocks)
    for leader in np.flatnonzero(held.sizes() > most):
        own = dict.fromkeys(kinds.items[holders == leader].tolist())
        yield np.flatnonzero(worker == leader), list(own)
