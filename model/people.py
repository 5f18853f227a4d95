"""Who is present on a line, and how long each of them takes for each task. Times are in ticks."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.task_columns import Rows, TaskColumns
from taktline.model.weights import shortest_decimal
from taktline.v1.line_pb2 import Line, Person

UNABLE = -1
"""The grade of a person who cannot do a task, and their time for it."""


class TimeTable(NamedTuple):
    """The time of each present person for each task.

    The tasks of one skill share a column of *grades*, and people who are equally quick at it share
    a grade. A task that anyone has an own time for, or is excluded from, has a column to itself.
    """

    column: Rows
    """For each task, its column of the grades."""
    grades: NDArray[np.int32]
    """By column and person. A higher grade is no quicker."""
    starts: Rows
    times: Rows
    """A task's time at a grade is `times[starts[task] + grade]`. The starts have one more entry."""

    def entries(self, tasks: Rows, people: Rows) -> Rows:
        """Where each of these tasks has the time of the person beside it, or `UNABLE`."""
        grades = self.grades[self.column[tasks], people]
        return np.where((grades < 0) | (people < 0), UNABLE, self.starts[tasks] + grades)


class Staff:
    """The people of a well-formed line.

    `durations` are the tasks' weighted ones, and `weighed` weighs a time as a task's own would be.
    """

    def __init__(
        self,
        line: Line,
        tasks: TaskColumns,
        durations: list[int],
        weighed: Callable[[int, float], int],
    ) -> None:
        self.people = {person.id: person for person in line.people}
        self.present = [name for name, person in self.people.items() if not person.absent]
        self._tasks, self._durations, self._weighed = tasks, durations, weighed

    def time(self, name: str, task: str) -> int | None:
        """A person's time for a task, or None if they cannot do it."""
        person, row = self.people[name], self._tasks.row[task]
        if task in self._excluded[name]:
            return None
        if task in person.durations:
            return self._weighed(row, person.durations[task])
        if (skill := self._tasks.messages[row].skill) and skill not in person.skills:
            return None
        return ceil(self._durations[row] / rate_of(person, skill))

    def team_time(self, team: Iterable[str], task: str) -> int | None:
        """The time of the slowest of those in a team who are known, and can do the task."""
        times = (self.time(name, task) for name in team if name in self.people)
        return max((time for time in times if time is not None), default=None)

    @cached_property
    def holders(self) -> dict[str, list[int]]:
        """For each skill that a task needs, and for none, the present people who have it."""
        holders: dict[str, list[int]] = {task.skill: [] for task in self._tasks.messages}
        for number, name in enumerate(self.present):
            for skill in holders.keys() & {"", *self.people[name].skills}:
                holders[skill].append(number)
        return holders

    @cached_property
    def exceptions(self) -> dict[int, list[int]]:
        """By task's row, the present people who have their own time for it, or must not do it."""
        exceptions = defaultdict(list)
        for number, name in enumerate(self.present):
            for task in {*self.people[name].durations, *self._excluded[name]}:
                exceptions[self._tasks.row[task]].append(number)
        return dict(sorted(exceptions.items()))

    @cached_property
    def table(self) -> TimeTable:
        """All times of the present people. A task that nobody can do keeps its weighted one."""
        skills = np.array([task.skill for task in self._tasks.messages], object)
        by_skill = defaultdict(list)
        for row, skill in enumerate(skills.tolist()):
            by_skill[skill].append(row)
        column, times = np.zeros(len(skills), np.int64), dict[int, Rows]()
        grades = np.full((len(by_skill) + len(self.exceptions), len(self.present)), UNABLE, "i4")
        for number, (skill, rows) in enumerate(by_skill.items()):
            own = [rate_of(self.people[self.present[each]], skill) for each in self.holders[skill]]
            rates = {rate: grade for grade, rate in enumerate(sorted(set(own), reverse=True))}
            column[rows], grades[number, self.holders[skill]] = number, [rates[r] for r in own]
            durations = [self._durations[row] for row in rows]
            times.update(zip(rows, _divided(durations, list(rates) or [Fraction(1)]), strict=True))
        for number, (row, people) in enumerate(self.exceptions.items(), len(by_skill)):
            usual, task = grades[column[row]], self._tasks.listed[row]
            by_person = np.where(usual < 0, UNABLE, times[row][usual])
            found = (self.time(self.present[each], task) for each in people)
            by_person[people] = [UNABLE if time is None else time for time in found]
            if (able := by_person >= 0).any():
                times[row], grades[number, able] = np.unique(by_person[able], return_inverse=True)
            column[row] = number
        listed = [times[row] for row in range(len(skills))]
        return TimeTable(column, grades, np.cumsum([0, *map(len, listed)]), np.concatenate(listed))

    @cached_property
    def _excluded(self) -> dict[str, set[str]]:
        return {name: set(person.excluded_tasks) for name, person in self.people.items()}


def rate_of(person: Person, skill: str) -> Fraction:
    """How many times quicker than usual the person is at a skill that they have, or at none."""
    pace = person.pace if person.HasField("pace") else 1.0
    return _product(pace, person.skills[skill] if skill else 1.0)


@lru_cache(maxsize=1 << 14)
def _product(pace: float, figure: float) -> Fraction:
    return shortest_decimal(pace) * shortest_decimal(figure)


def _divided(durations: list[int], rates: list[Fraction]) -> Rows:
    """Each duration over each rate, rounded up. Python's own integers step in for long decimals."""
    ratios = [rate.as_integer_ratio() for rate in rates]
    kind = np.int64 if (max(durations) + 1) * max(map(max, ratios)) < 2**63 else object
    above, below = np.array(ratios, kind).T
    return np.asarray(-(-np.array(durations, kind)[:, None] * below // above), np.int64)
