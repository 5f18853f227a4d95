"""A skill matrix: a column for each skill, machine, task or station, and a mark for who can."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from taktline.formats.reading.doubts import Answer
from taktline.formats.tables.cells.names import is_blank
from taktline.formats.tables.cells.numbers import is_numeric, ratio
from taktline.formats.tables.cells.order_words import mark
from taktline.formats.tables.cells.quoting import unquoted
from taktline.formats.tables.cells.sheet import CellError, Row, require_usable, shown
from taktline.formats.tables.cells.vocabulary import folded
from taktline.formats.tables.layout.table import Table
from taktline.model.spelling import Speller
from taktline.model.wording import listed
from taktline.v1.line_pb2 import Person, Station, Task

_LEVEL = re.compile("l?[0-9]|[iluo\u25cb\u25d4\u25d1\u25d5\u25d0]")
_ORDER_OF_LEVELS = "0123456789iluo\u25cb\u25d4\u25d0\u25d1\u25d5\u25cf"
QUICKEST_LIKELY = 3
"""A higher figure without a sign is no pace."""


class Subject(NamedTuple):
    """What a column is about, and the tasks that it speaks for."""

    kind: str
    name: str
    tasks: list[Task]


class Subjects:
    """Finds the skill, machine, task or station that a header names, in that order."""

    def __init__(self, tasks: Sequence[Task], stations: Sequence[Station]) -> None:
        self.stations = stations
        groups = defaultdict[tuple[str, str], list[Task]](list)
        for field in ("skill", "machine", "id", "description"):
            kind = field if field in ("skill", "machine") else "task"
            for task in tasks:
                groups[kind, getattr(task, field)].append(task)
        groups.update({("station", each.id): [] for each in stations})
        self.all = [Subject(kind, name, own) for (kind, name), own in groups.items() if name]
        self._named = {
            spelling(each.name): each for spelling in (folded, str) for each in reversed(self.all)
        }

    def of(self, header: str) -> Subject | None:
        """The subject with that name, or with one that differs only in case and punctuation."""
        return self._named.get(unquoted(header)) or self._named.get(folded(header) or header)


class SkillMatrix:
    """Takes the free columns that name a subject, and gives each task the skill of its column."""

    def __init__(self, table: Table, subjects: Subjects) -> None:
        self._table = table
        found = {at: subjects.of(table.header.get(at, "")) for at in table.free()}
        self._columns = {at: subject for at, subject in found.items() if subject}
        table.taken["skill matrix"] = list(self._columns)
        cells = {cell for cell in table.cells("skill matrix") if not is_blank(cell)}
        self._numbers = table.numbers("skill matrix")
        self._times = table.times(self._numbers, "skill matrix")
        self._meaning = table.hints.levels or self._meaning_of(cells)
        self._doubt_the_rest(subjects)
        table.settle()
        for subject in self._columns.values():
            self._require(subject)

    def fill(self, person: Person, row: Row) -> None:
        """Gives the person what the row says that they can do."""
        stations = []
        for column, (kind, name, tasks) in self._columns.items():
            if not (figure := self._table.read_at(row, column, self._figure)):
                continue
            if kind == "station":
                stations.append(name)
            elif self._meaning == "times" and is_numeric(row.cells[column]):
                person.durations.update({task.id: figure for task in tasks})
            else:
                person.skills[name] = figure
        person.eligible_stations.extend(stations)
        if not stations and any(each.kind == "station" for each in self._columns.values()):
            person.absent = True
            self._table.note("this person can stand at no station, and counts as absent.", row)

    def _meaning_of(self, cells: set[str]) -> str:
        """What the figures are, where the cells leave no doubt. Else it is asked."""
        table = self._table
        others = {cell for cell in cells if mark(cell) is None and not cell.endswith("%")}
        against_tasks = any(each.kind == "task" for each in self._columns.values())
        if others and all(_LEVEL.fullmatch(cell.casefold()) for cell in others):
            used = {cell for cell in cells if cell in others or cell in "1\u25cf"}
            levels = sorted(used, key=lambda cell: _ORDER_OF_LEVELS.find(cell[-1].casefold()))
            table.ask(
                f"the matrix has the levels {', '.join(levels)}, and nothing says what pace each "
                "stands for. Give each its own, such as 70%, or 0 if it is not enough to work.",
                Answer("if all are at the usual pace", {"levels": dict.fromkeys(levels, 1)}),
                *[Answer("if they are each person's times", {"levels": "times"})] * against_tasks,
            )
        elif figures := [self._figure_or_zero(cell) for cell in others if is_numeric(cell)]:
            likely = "percent" if max(figures) > QUICKEST_LIKELY else "pace"
            if not against_tasks and (likely == "pace" or min(figures) >= 10):
                return likely
            table.ask(
                "the matrix has figures that may be paces or times.",
                *[Answer("if they are each person's times", {"levels": "times"})] * against_tasks,
                Answer("if 80 is 80% of the usual pace", {"levels": "percent"}),
                Answer("if 0.8 is 80% of the usual pace", {"levels": "pace"}),
            )
        return "pace"

    def _figure_or_zero(self, cell: str) -> float:
        try:
            return self._times.read(cell)
        except CellError:
            return 0

    def _figure(self, cell: str) -> float:
        """The pace or the time in a cell, or 0 for one who cannot do the work."""
        require_usable(cell)
        meaning, said = self._meaning, mark(cell)
        if not isinstance(meaning, str):
            levels = {str(level).casefold(): pace for level, pace in meaning.items()}
            if cell.casefold() in levels:
                return levels[cell.casefold()]
            if said is not False and not cell.endswith("%") and (said is None or cell[0] == "1"):
                raise CellError(f"holds {shown(cell)}, a level for which --levels has no pace.")
        elif is_numeric(cell) and meaning != "pace":
            return self._times.read(cell) if meaning == "times" else ratio(self._plain(cell), 100)
        return self._numbers.share(cell) if said is None else float(said)

    def _plain(self, cell: str) -> float:
        return 100 if mark(cell) else self._numbers.plain(cell)

    def _doubt_the_rest(self, subjects: Subjects) -> None:
        """Work without a column is open to anyone, so a slip in a header must not pass."""
        table, named = self._table, {each.name for each in self._columns.values()}
        covered = {task.id for each in self._columns.values() for task in each.tasks}
        kinds = {each.kind for each in self._columns.values()}
        missing = [
            each
            for each in subjects.all
            if each.name not in named and covered.isdisjoint(task.id for task in each.tasks)
        ]
        speller = Speller([each.name for each in missing if each.kind in (kinds or {each.kind})])
        cells = table.by_column(table.free())
        marked = [
            at
            for at in table.free()
            if at in table.header and cells[at] and all(map(_is_entry, cells[at]))
        ]
        for column in marked:
            if guess := speller.suggestion(table.header[column]):
                table.ask(f"{table.label(column)} names nothing that the line has.{guess}")
        if not kinds and not table.has("skills") and len(marked) > 1 and not table.doubts:
            table.ask(
                f"{table.labels(marked)} look like a skill matrix, but name no skill, machine, "
                "task or station of the line. Give the tasks a column Skill with these names."
            )
        for kind in sorted(kinds & {"machine", "task"}):
            if free := {task.id: 0 for e in missing if e.kind == kind for task in e.tasks}:
                table.note(f"no column is about {listed('task', list(free))}: anyone can do that.")
        if "station" in kinds:
            table.note("a station's column says only who may stand there, and gives no pace.")

    def _require(self, subject: Subject) -> None:
        for task in subject.tasks:
            if task.skill not in ("", subject.name):
                message = f'task "{task.id}" needs "{task.skill}", and "{subject.name}" too.'
                self._table.findings.fault(self._table.place, f"{message} Keep one of the two.")
            task.skill = subject.name


def _is_entry(cell: str) -> bool:
    is_figure = cell.endswith("%") or (is_numeric(cell) and len(cell) < 5)
    return is_figure or mark(cell) is not None or bool(_LEVEL.fullmatch(cell.casefold()))
