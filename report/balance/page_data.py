"""What every part of a solution's page draws from."""

from collections.abc import Sequence

from taktline.model.rules import rules_of
from taktline.model.valid_line import ValidLine
from taktline.report.balance.floor import Floor
from taktline.report.balance.violations import Findings
from taktline.report.balance.zones import zone_looks
from taktline.report.numerals import Numerals
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Balance, Violation


class Scene:
    """A line that has been validated, a balance of it, and the rules that the balance breaks."""

    def __init__(self, line: Line, balance: Balance, violations: Sequence[Violation]) -> None:
        self.line = line
        self.needs = ValidLine(line)
        self.rules = rules_of(self.needs)
        self.cycle = self.needs.cycle
        self.tasks = {task.id: task for task in line.tasks}
        self.rows = {name: row for row, name in enumerate(self.tasks)}
        """The page's script knows a task by its row in the line."""
        self.floor = Floor(line, self.needs, balance)
        self.findings = Findings(violations, self.floor)
        self.zones = zone_looks(line)
        self.time = Numerals(self.cycle or max(self.needs.duration.values()), line.time_unit)
        self.score = Numerals(self.needs.ergonomic_limit or max(self.needs.score.values()))

    def zone(self, task: str) -> str:
        return self.needs.zone.get(task, "")

    def look(self, task: str) -> str:
        """The CSS classes of the task's bars."""
        return self.zones.get(self.zone(task), "unzoned") + self.flag(task)

    def flag(self, task: str) -> str:
        return " faulty" if task in self.findings.by_task else ""
