"""Rule 6: the ergonomic limit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from taktline.model.errors import Fault
from taktline.model.ids import Ids
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.names import Names
from taktline.model.rules.base import (
    Breach,
    LineRule,
    Member,
    Scope,
    Setting,
    StudyGroup,
    TaskField,
)
from taktline.model.rules.limits import refuse_too_much
from taktline.model.task_columns import TaskColumns
from taktline.model.timetable import Timetable
from taktline.model.weights import number, range_faults
from taktline.model.wording import amount, summed, worker_at
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class ErgonomicLimit(LineRule):
    """A worker's weighted scores sum to at most the limit."""

    kind = Rule.RULE_ERGONOMIC_LIMIT
    scope = Scope.WORKERS
    study_group = StudyGroup.ERGONOMICS
    settings = (Setting("ergonomic_limit", "ergonomic_limit"),)
    task_fields = (TaskField("ergonomic_score", "number"),)

    @classmethod
    def faults(cls, line: Line, tasks: TaskColumns, stations: Ids) -> Iterator[Fault]:
        return range_faults("ergonomic_limit", "the ergonomic limit", line.ergonomic_limit)

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        if (limit := self.line.ergonomic_limit) is None:
            return
        score = self.line.score
        for seat, tasks in balance.crews.items():
            own_limit = limit * balance.copies.get(seat[0], 1)
            if (strain := sum(map(score.__getitem__, tasks))) > own_limit:
                yield Breach(
                    f"{worker_at(*seat)} carries a score of {amount(strain)}, "
                    f"above the limit of {amount(own_limit)}.",
                    tasks,
                    *seat,
                    excess_strain=strain - own_limit,
                )

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        limit, scores = self.line.ergonomic_limit, self.line.scores
        if limit is None:
            limit, scores = 1, [0] * len(scores)
        strain_limit, strain, unit = blocks.scaled(limit, scores, self.line.most_copies > 1)
        return {"strain_limit": strain_limit, "strain": strain, "strain_unit": unit}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        limit = f"the ergonomic limit is {self._limit}"
        sizes, capacity = problem.strain, problem.strain_limit * problem.most_copies
        refuse_too_much(problem, names, sizes, capacity, "score", self.line.scores, limit)

    def members(self) -> Iterator[Member]:
        if self.line.ergonomic_limit is not None:
            yield Member(self.kind)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        if members:
            part.ergonomic_limit = self.line.message.ergonomic_limit
            for name, task in tasks.items():
                task.ergonomic_score = number(self.line.score[name])

    def statement(self, member: Member) -> str:
        return f"no worker may carry a score above {self._limit}"

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        score = self.line.score
        scoring = [task for task in tasks if score[task]]
        return summed(scoring, "score", score) if scoring else ""

    @classmethod
    def leave_out(cls, line: Line) -> None:
        line.ClearField("ergonomic_limit")

    @property
    def _limit(self) -> str:
        return amount(self.line.ergonomic_limit or 0)
