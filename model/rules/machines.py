"""Rule 16: a worker runs only so many kinds of machine."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from taktline.model.errors import Fault, InfeasibleError
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.lists import Lists
from taktline.model.problem.names import Names
from taktline.model.rules.base import (
    Breach,
    KindLimit,
    LineRule,
    Member,
    Scope,
    Setting,
    StudyGroup,
    TaskField,
)
from taktline.model.rules.limits import too_many_kinds
from taktline.model.timetable import Timetable
from taktline.model.wording import MOST_NAMED, counted, listed, quoted, worker_at
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule

MOST_MACHINES = 1000
"""The most different machines on a line with a limit. The search counts each for every place."""


class Machines(LineRule):
    """A worker's tasks name at most `max_machines_per_worker` different machines."""

    kind = Rule.RULE_MACHINES
    scope = Scope.WORKERS
    study_group = StudyGroup.ASSIGNMENT
    settings = (Setting("max_machines_per_worker", "max_machines", whole=True),)
    task_fields = (TaskField("machine", "name"),)

    def faults(self) -> Iterator[Fault]:
        line, tasks = self.line.message, self.line.columns
        place = "max_machines_per_worker"
        if not line.HasField("max_machines_per_worker"):
            return
        if (most := line.max_machines_per_worker) < 0:
            yield Fault(place, f"the number of machines is {most}, but cannot be negative.")
        if (count := len({task.machine for task in tasks.messages} - {""})) > MOST_MACHINES:
            yield Fault(
                place,
                f"the tasks name {count:,} different machines, but this rule takes at most "
                f"{MOST_MACHINES:,}. Name each task's kind of machine, and not the single one.",
            )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        machine = self._machine
        for seat, tasks in balance.crews.items() if machine else ():
            if len(used := self._machines_of(tasks)) > self._most:
                yield Breach(
                    f"{worker_at(*seat)} runs the {listed('machine', used)}, "
                    f"but the limit is {self._most}.",
                    [task for task in tasks if task in machine],
                    *seat,
                )

    def kind_limits(self) -> Iterator[KindLimit]:
        yield KindLimit(self._machine, self._most)

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        number = {name: k for k, name in enumerate(dict.fromkeys(self._machine.values()))}
        users = blocks.owners[self.line.columns.rows_of(list(self._machine))]
        used = np.array([number[name] for name in self._machine.values()], np.int64)
        return {
            "machines": Lists.of_pairs(users, used, len(blocks.tasks)),
            "max_machines": self._most,
        }

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        for blocks, _ in too_many_kinds(problem, problem.machines, self._most):
            used = listed("machine", self._machines_of(tasks := names.ids(blocks)))
            reason = f"one worker must do {names.tasks(blocks)}, on the {used}"
            raise InfeasibleError(f"{reason}; the limit is {self._most}", tasks)

    def members(self) -> Iterator[Member]:
        if self._machine:
            yield Member(self.kind)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        if members:
            part.max_machines_per_worker = self._most
            for name, task in tasks.items():
                task.machine = self._machine.get(name, "")

    def statement(self, member: Member) -> str:
        return f"no worker may run more than {counted(self._most, 'machine')}"

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        if len(used := self._machines_of(tasks)) > MOST_NAMED:
            return f"the tasks are done on {len(used)}"
        users = ([task for task in tasks if self._machine.get(task) == name] for name in used)
        return " while ".join(
            f"{listed('task', own)} {'need' if own[1:] else 'needs'} {quoted([name])}"
            for name, own in zip(used, users, strict=True)
        )

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.machine:
            limit = f"; a worker runs at most {self._most}" if self._machine else ""
            yield f"On the machine {task.machine}{limit}"

    def work_sheet_notes(self, task: Task) -> Iterator[str]:
        if task.machine:
            yield f"machine: {task.machine}"

    @cached_property
    def _most(self) -> int:
        return self.line.message.max_machines_per_worker

    @cached_property
    def _machine(self) -> dict[str, str]:
        """The machine of each task that has one. Empty if the limit leaves room for them all."""
        if not self.line.message.HasField("max_machines_per_worker"):
            return {}
        machine = {name: task.machine for name, task in self.line.tasks.items() if task.machine}
        return machine if len(set(machine.values())) > self._most else {}

    def _machines_of(self, tasks: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(self._machine[task] for task in tasks if task in self._machine))
