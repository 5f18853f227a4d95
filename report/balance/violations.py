"""Violations, sorted by where they are to be marked."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from taktline.model.timetable import Seat
from taktline.report.balance.floor import Floor
from taktline.v1.solution_pb2 import Rule, Violation

MOST_PER_RULE = 50
MOST_PER_PLACE = 8
"""A task or station lists at most this many violations, since one slip can make thousands."""


class LocatedViolation(NamedTuple):
    """A violation's sentence, with the tasks and stations to link to."""

    message: str
    tasks: Sequence[str]
    stations: list[str]


class Violations:
    """A balance's violations by rule, by station and by task."""

    def __init__(self, violations: Sequence[Violation], floor: Floor) -> None:
        self.count = len(violations)
        self.are_of_sequence = all(each.rule == Rule.RULE_SEQUENCE for each in violations)
        """Whether no violation concerns the balance, which also holds if there are none."""
        self.by_rule: dict[str, list[LocatedViolation]] = defaultdict(list)
        self.by_station: dict[str, list[str]] = defaultdict(list)
        self.by_task: dict[str, list[str]] = defaultdict(list)
        self.seats: set[Seat] = set()
        for violation in violations:
            self._file(violation, floor)

    def _file(self, violation: Violation, floor: Floor) -> None:
        message, tasks = sentence(violation.message), violation.tasks[:]
        seats = [floor.by_task[task][0].seat for task in tasks if task in floor.by_task]
        if violation.worker:
            seats = [(violation.station, violation.worker)]
        named = [violation.station, *(station for station, _ in seats)]
        stations = [station for station in dict.fromkeys(named) if station in floor.anchors]

        self.by_rule[rule_name(violation.rule)].append(LocatedViolation(message, tasks, stations))
        self.seats.update(seats)
        for station in stations:
            self.by_station[station].append(message)
        for task in tasks:
            self.by_task[task].append(message)


def rule_name(rule: Rule.ValueType) -> str:
    """The rule as a heading, or "Rule" for one that only a newer server knows."""
    if not rule or rule not in Rule.values():
        return "Rule"
    return Rule.Name(rule).removeprefix("RULE_").replace("_", " ").capitalize()


_OPENINGS = {
    *("a", "accept", "an", "another", "at", "by", "each", "every", "give", "no", "only", "open"),
    *("settle", "station", "task", "tasks", "the", "there", "this", "two", "type", "worker"),
}
"""A message that begins with any other word may begin with an id."""


def sentence(message: str) -> str:
    """Makes a sentence of a message that was worded to follow a colon. Ids keep their case."""
    opening = message.partition(" ")[0]
    if opening in _OPENINGS:
        message = message[0].upper() + message[1:]
    return message if not message or message.endswith((".", "?")) else f"{message}."
