"""Rule 6: the ergonomic limit."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from taktline.model.errors import Fault
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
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
from taktline.model.timetable import Seat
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
        return {} if self.line.ergonomic_limit is None else {"": self.line.score}

    def limit(self, name: str, station: str) -> int | None:
        return self.line.ergonomic_limit

    def breach(self, name: str, seat: Seat, tasks: list[str], total: int, limit: int) -> Breach:
        carries = f"{worker_at(*seat)} carries a score of {amount(total)}"
        message = f"{carries}, above the limit of {amount(limit)}."
        return Breach(message, tasks, *seat, excess_strain=total - limit)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        limit, scores = self.line.ergonomic_limit, self.line.scores
        if limit is None:
            limit, scores = 1, [0] * len(scores)
        strain_limit, strain, unit = blocks.scaled(limit, scores, self.line.most_copies > 1)
        return {"strain_limit": strain_limit, "strain": strain, "strain_unit": unit}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        capacity = problem.strain_limit * problem.most_copies
        if tasks := too_much(names, problem.same_worker, problem.strain, capacity):
            limit = f"the ergonomic limit is {self._limit}"
            raise overloading(tasks, "score", self.line.score, limit)

    def members(self) -> Iterator[Member]:
        return (Member(self.kind) for _ in self.uses)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        if members:
            part.ergonomic_limit = self.line.message.ergonomic_limit
            for name, task in tasks.items():
                task.ergonomic_score = number(self.line.score[name])

    def statement(self, member: Member) -> str:
        return f"no worker may carry a score above {self._limit}"

    @property
    def _limit(self) -> str:
        return amount(self.line.ergonomic_limit or 0)
