"""What a rule provides, and the terms in which it does."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, StrEnum, auto
from typing import Any, ClassVar, Literal, NamedTuple

from taktline.model.errors import Fault
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.names import Names
from taktline.model.timetable import Seat, Timetable
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class Scope(Enum):
    """What of a balance it takes to tell whether a rule holds."""

    STATIONS = auto()
    WORKERS = auto()
    """The rule needs to know only which tasks share a worker, wherever that worker stands."""
    TIMES = auto()
    ALL = auto()


class StudyGroup(StrEnum):
    """The rules that a study switches off together. Each value is a field of `StudyCase`."""

    ERGONOMICS = "ergonomics"
    ZONES = "zones"
    ASSIGNMENT = "assignment"


class Setting(NamedTuple):
    """A number of the whole line that a rule reads."""

    field: str
    keyword: str
    """The keyword of `read_line`, and so the flag, which replaces the file's value."""
    whole: bool = False


class TaskField(NamedTuple):
    """A field of each task that a rule reads, and a table has a column for."""

    name: str
    holds: Literal["name", "number", "time", "tools", "stations"]


class GroupField(NamedTuple):
    """A list of groups under `Line.rules`, and the field of a group that has its members."""

    name: str
    members: Literal["tasks", "zones"]


class Breach(NamedTuple):
    """A `Violation`, but for its rule, and by how much a limit is passed."""

    message: str
    tasks: Sequence[str] = ()
    station: str = ""
    worker: int = 0
    excess_time: int = 0
    excess_strain: int = 0
    excess_uses: Mapping[str, int] = {}
    """The time, the strain and each name's use over the limits, in ticks."""


class Member(NamedTuple):
    """The least part of a rule that a conflict can name: a `ConflictingRule`, but for its words."""

    rule: Rule.ValueType
    tasks: tuple[str, ...] = ()
    """The tasks that the member bears on, or none if it bears on all."""
    zones: tuple[str, ...] = ()
    limited: str = ""
    """The name of what a station limit limits."""
    skill: str = ""
    person: str = ""
    """The skill that only some people have, or the person who may stand only at some stations."""


class KindLimit(NamedTuple):
    """One worker's tasks may be of at most so many kinds."""

    kind_of: Mapping[str, str]
    """The kind of each task that the limit concerns, by id."""
    most: int


class LineRule:
    """One rule, as it applies to one line. Only `kind`, `scope` and `breaches` are required."""

    kind: ClassVar[Rule.ValueType]
    scope: ClassVar[Scope]
    study_group: ClassVar[StudyGroup | None] = None
    """The group with which a study leaves the rule out, or None if it never does."""
    settings: ClassVar[tuple[Setting, ...]] = ()
    task_fields: ClassVar[tuple[TaskField, ...]] = ()
    group_field: ClassVar[GroupField | None] = None
    orders_tasks: ClassVar[bool] = False
    """Whether each member is two tasks, of which the second follows the first."""
    links_in_order: ClassVar[bool] = False
    """Whether the order of its `linked_tasks` counts."""
    needs_stations: ClassVar[bool] = False
    """Whether it asks for stations of a kind or in a number, which no places can make up for."""

    def __init__(self, line: ValidLine) -> None:
        self.line = line

    # Validating and checking

    def faults(self) -> Iterator[Fault]:
        """What is malformed in the rule's own fields. The rest of the line may be so too."""
        return iter(())

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        """Every way in which the balance breaks the rule. It must not use the compiled line."""
        raise NotImplementedError

    def holders(self, balance: Timetable, tasks: Sequence[str]) -> dict[Seat, list[str]]:
        """The given tasks by worker. A rule about stations has them all under their worker 0."""
        held, by_station = defaultdict(list), self.scope is Scope.STATIONS
        for task in tasks:
            if seat := balance.seat.get(task):
                held[(seat[0], 0) if by_station else seat].append(task)
        return held

    def kind_limits(self) -> Iterator[KindLimit]:
        """What the search for the workers that a balance leaves out has to keep to."""
        return iter(())

    # Compiling

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        """The rule's fields of `Problem`. Raises InfeasibleError if it plainly cannot hold."""
        return {}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        """Raises InfeasibleError for blocks that other rules tie together and this one parts."""

    # Conflicts

    def members(self) -> Iterator[Member]:
        """The parts of the rule that can be dropped one by one. None, if it always counts."""
        return iter(())

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        """Adds these members to a line of some of the `tasks`, which has no rule yet."""

    def statement(self, member: Member) -> str:
        """The member in plain words."""
        raise NotImplementedError

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        """How a member that names no tasks bears on these, of which the `timed` take time."""
        return ""

    # Studies

    @classmethod
    def leave_out(cls, line: Line) -> None:
        """Changes the line so that the rule asks nothing: by default, clears its own fields."""
        for setting in cls.settings:
            line.ClearField(setting.field)  # type: ignore[arg-type]
        if cls.group_field:
            del getattr(line.rules, cls.group_field.name)[:]

    def violation_count(self, balance: Timetable) -> int:
        """How often a balance that was made without the rule breaks it."""
        return sum(1 for _ in self.breaches(balance))

    # The report

    def task_notes(self, task: Task) -> Iterator[str]:
        """What the rule asks of this task, for whoever looks it up."""
        return iter(())

    def work_sheet_notes(self, task: Task) -> Iterator[str]:
        """What the worker who does this task should know."""
        return iter(())

    def linked_tasks(self) -> Iterator[tuple[str, Sequence[str]]]:
        """Groups of tasks that the rule links, each with words to put before the others."""
        return iter(())
