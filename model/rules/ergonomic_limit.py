"""Rule 6: the ergonomic limit."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from taktline.model.errors import Fault
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Ints
from taktline.model.problem.names import Names
from taktline.model.rules.base import (
    Breach,
    Member,
    Scope,
    Setting,
    StudyGroup,
    TaskField,
)
from taktline.model.rules.limits import SumLimit, overloading, too_much
from taktline.model.timetable import Seat, Timetable
from taktline.model.weights import number, range_faults
from taktline.model.wording import amount, worker_at
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class ErgonomicLimit(SumLimit):
    """A worker's weighted scores sum to at most the limit."""

    kind = Rule.RULE_ERGONOMIC_LIMIT
    scope = Scope.WORKERS
    study_group = StudyGroup.ERGONOMICS
    settings = (Setting("ergonomic_limit", "ergonomic_limit"),)
    task_fields = (TaskField("ergonomic_score", "number"),)
    verb = "score"

    def faults(self) -> Iterator[Fault]:
        limit = self.line.message.ergonomic_limit
        return range_faults("ergonomic_limit", "the ergonomic limit", limit)

    @cached_property
    def uses(self) -> dict[str, dict[str, int]]:
        return {"": self.line.score} if self._limits != {None} else {}

    def limit_of(self, name: str, seat: Seat, balance: Timetable) -> int | None:
        limit = self.line.strain_limit(balance.teams.get(seat, ()))
        return limit and limit * balance.copies.get(seat[0], 1)

    def breach(self, name: str, seat: Seat, tasks: list[str], total: int, limit: int) -> Breach:
        carries = f"{worker_at(*seat)} carries a score of {amount(total)}"
        message = f"{carries}, above the limit of {amount(limit)}."
        return Breach(message, tasks, *seat, excess_strain=total - limit)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        strain_limit, strain, unit = self.scaled(blocks)
        return {"strain_limit": strain_limit, "strain": strain, "strain_unit": unit}

    def scaled(self, blocks: Blocks) -> tuple[int, Ints, int]:
        """The highest limit and the blocks' strains in the largest exact unit, and that unit."""
        line, limits = self.line, [each for each in self._limits if each is not None]
        if not limits:
            return blocks.scaled(1, [0] * len(line.scores), [])
        highest = max(1, sum(line.scores)) if None in self._limits else max(limits)
        # A limit that copies multiply must not be rounded, and nor must any but the highest.
        is_exact = line.most_copies > 1 or line.message.people
        return blocks.scaled(highest, line.scores, [highest, *limits] if is_exact else [])

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        capacity = problem.strain_limit * problem.most_copies
        if tasks := too_much(names, problem.same_worker, problem.strain, capacity):
            limit = f"the ergonomic limit is {self._limit}"
            raise overloading(tasks, "score", self.line.score, limit)

    def members(self) -> Iterator[Member]:
        return (Member(self.kind) for _ in self.uses)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        if members:
            if self.line.ergonomic_limit is not None and not self.line.message.people:
                part.ergonomic_limit = self.line.message.ergonomic_limit
            elif None not in self._limits:
                part.ergonomic_limit = number(max(filter(None, self._limits), default=0))
            for name, task in tasks.items():
                task.ergonomic_score = number(self.line.score[name])

    def statement(self, member: Member) -> str:
        limit = "their own limit" if len(self._limits) > 1 else self._limit
        return f"no worker may carry a score above {limit}"

    @classmethod
    def leave_out(cls, line: Line) -> None:
        for owner in (line, *line.people):
            owner.ClearField("ergonomic_limit")

    @cached_property
    def _limits(self) -> set[int | None]:
        """The limits of the people who are present, or else that of the line."""
        line = self.line
        people = line.staff.present if line.message.people else ()
        return {line.strain_limit([name]) for name in people} or {line.ergonomic_limit}

    @property
    def _limit(self) -> str:
        return amount(max(filter(None, self._limits), default=0))
