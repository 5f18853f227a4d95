"""The line, the balance and the violations that every part of a solution's page draws from."""

from collections.abc import Sequence
from copy import copy

from taktline.model.rules import rules_of
from taktline.model.rules.station_limits import StationLimits
from taktline.model.valid_line import ValidLine
from taktline.model.weights import TICKS
from taktline.model.wording import transition_words
from taktline.report.balance.colouring import Colouring
from taktline.report.balance.floor import Floor, FloorStation
from taktline.report.balance.violations import Violations
from taktline.report.numerals import Numerals
from taktline.v1.solution_pb2 import Balance, Violation


class PageData:
    """A line that has been validated, a balance of it, and the rules that the balance breaks."""

    def __init__(self, valid: ValidLine, balance: Balance, violations: Sequence[Violation]) -> None:
        self.floor = Floor(valid, balance)
        self.valid = self.floor.line
        self.line = line = valid.message
        self.rules = rules_of(self.valid)
        self._limits = StationLimits(valid)
        self.cycle = self.valid.cycle
        self.tasks = valid.tasks
        self.rows = {name: row for row, name in enumerate(self.tasks)}
        """Each task's row in the line, by which the page's script knows it."""
        self.violations = Violations(violations, self.floor)
        self.zones = Colouring(valid)
        self.walking_name = transition_words(line).capitalize()
        self.partners: dict[str, list[str]] = {}
        """The tasks that start together with each joint task."""
        for group in line.rules.simultaneous:
            for task in group.tasks:
                self.partners.setdefault(task, []).extend(t for t in group.tasks if t != task)
        self.time = Numerals(self.cycle or max(valid.durations, default=0), line.time_unit)
        self.score = Numerals(self.valid.ergonomic_limit or max(valid.scores, default=0))

    def showing(self, balance: Balance, violations: Sequence[Violation]) -> "PageData":
        """The same line with another balance, which may be that of a few stations only."""
        page = copy(self)
        page.floor = Floor(self.valid, balance)
        page.valid = page.floor.line
        page.violations = Violations(violations, page.floor)
        return page

    def total(self, ticks: int) -> str:
        """A sum of many times, with its unit and no more digits than suit its size."""
        if ticks >= 1000 * TICKS:
            return f"{round(ticks / TICKS):,} {self.time.unit}".rstrip()
        return Numerals(ticks, self.time.unit).with_unit(ticks)

    def uses(self, station: FloorStation) -> dict[str, tuple[int, int | None]]:
        """What a station uses of each limited name, and its limit if it has one, in ticks."""
        tasks = [slot.task for worker in station.workers for slot in worker.slots]
        return {
            name: (sum(use.get(task, 0) for task in tasks), self._limits.limit(name, station.id))
            for name, use in self._limits.uses.items()
        }

    def zone(self, task: str) -> str:
        """The task's zone, or "" if it has none."""
        return self.valid.zone.get(task, "")

    def look(self, task: str, colouring: Colouring | None = None) -> str:
        """The CSS classes of the task's bars: its colour, by default its zone's, and its marks."""
        joint = " joint" if task in self.partners else ""
        return (colouring or self.zones).look(task) + joint + self.flag(task)

    def flag(self, task: str) -> str:
        """The CSS class that marks a task in a violation, or ""."""
        return " faulty" if task in self.violations.by_task else ""
