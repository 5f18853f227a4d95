"""A line's rules, cut into the members that a conflict is made of, and put together again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from taktline.model.weights import number, weigh
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Rule

TASK_GROUPS = {
    Rule.RULE_ADJACENT: "adjacent",
    Rule.RULE_SAME_WORKER: "same_worker",
    Rule.RULE_SAME_STATION: "same_station",
    Rule.RULE_DIFFERENT_WORKERS: "different_workers",
    Rule.RULE_DIFFERENT_STATIONS: "different_stations",
}
SITE_RULES = (Rule.RULE_TOOLS, Rule.RULE_ELIGIBLE_STATIONS)


class Member(NamedTuple):
    """A `ConflictingRule`, but for its message. Those about zones or strain name no tasks."""

    rule: Rule.ValueType
    tasks: tuple[str, ...] = ()
    zones: tuple[str, ...] = ()


class Case(NamedTuple):
    """A part of a line. If that has no balance, neither have its members with all the tasks."""

    members: Sequence[Member]
    bystanders: Sequence[str] = ()
    """Tasks that take part whether or not a member names them."""

    @property
    def named(self) -> list[str]:
        return list(dict.fromkeys(task for member in self.members for task in member.tasks))

    @property
    def tasks(self) -> list[str]:
        return list(dict.fromkeys([*self.named, *self.bystanders]))

    def of_kind(self, *rules: Rule.ValueType) -> list[Member]:
        return [member for member in self.members if member.rule in rules]


class Rulebook:
    """Takes a line that has been validated. Durations and scores are weighted, in ticks."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.tasks = {task.id: task for task in line.tasks}
        durations, scores = weigh(line)
        self.duration = dict(zip(self.tasks, durations, strict=True))
        self.score = dict(zip(self.tasks, scores, strict=True))
        self.usual_places = (
            line.max_workers_per_station if line.HasField("max_workers_per_station") else 1
        )
        self.places = {
            station.id: station.max_workers
            if station.HasField("max_workers")
            else self.usual_places
            for station in line.stations
        }
        self.has_places = any(self.places.values() or [self.usual_places])
        self.general = list(dict.fromkeys(_general_members(line)))
        """The members that name no tasks."""
        self.specific = list(dict.fromkeys(_specific_members(line)))

    def sites(self, member: Member) -> list[str]:
        """The stations, open or not, that a task's tools or eligible stations allow."""
        task = self.tasks[member.tasks[0]]
        if member.rule == Rule.RULE_TOOLS:
            return [each.id for each in self.line.stations if set(task.tools) <= set(each.tools)]
        eligible = set(task.eligible_stations)
        return [station for station in self.places if station in eligible]

    def among(self, tasks: Iterable[str]) -> list[Member]:
        """The members that bear on these tasks alone, and the groups that hold two of them."""
        chosen = set(tasks)
        inside = [
            member
            for member in self.specific
            if not chosen.isdisjoint(member.tasks)
            and (len(member.tasks) == 1 or len(chosen.intersection(member.tasks)) > 1)
        ]
        return [*inside, *self.general]

    def nearest_first(self, tasks: Sequence[str]) -> list[str]:
        """These tasks, then those that a member ties to them, and so on."""
        ties = defaultdict(list)
        for member in self.specific:
            for task in member.tasks:
                ties[task].append(member)
        order, seen = list(tasks), set(tasks)
        for task in order:
            for member in ties[task]:
                order += [other for other in member.tasks if other not in seen]
                seen.update(member.tasks)
        return order

    def line_of(self, case: Case) -> Line:
        """The stations and the cycle, with the case's tasks and no rule but its members."""
        whole = self.line
        part = Line(
            cycle_time=whole.cycle_time,
            max_workers_per_station=self.usual_places,
            stations=whole.stations,
        )
        tasks = {
            name: part.tasks.add(
                id=name,
                duration=number(self.duration[name]),
                ergonomic_score=number(self.score[name]),
                zone=self.tasks[name].zone,
            )
            for name in case.tasks
        }
        shared = {task.zone for task in tasks.values()}
        for rule, names, zones in case.members:
            if rule == Rule.RULE_PRECEDENCE:
                tasks[names[1]].predecessors.append(names[0])
            elif rule == Rule.RULE_TOOLS:
                tasks[names[0]].tools.extend(self.tasks[names[0]].tools)
            elif rule == Rule.RULE_ELIGIBLE_STATIONS:
                tasks[names[0]].eligible_stations.extend(self.tasks[names[0]].eligible_stations)
            elif rule == Rule.RULE_ERGONOMIC_LIMIT:
                part.ergonomic_limit = whole.ergonomic_limit
            elif rule == Rule.RULE_ZONE_OVERLAP:
                shared.difference_update(zones)
            elif rule == Rule.RULE_INCOMPATIBLE_ZONES:
                part.rules.incompatible_zones.add(zones=zones)
            else:
                getattr(part.rules, TASK_GROUPS[rule]).add(tasks=names)
        part.rules.shared_zones.add(zones=sorted(shared - {""}))
        return part


def _general_members(line: Line) -> Iterator[Member]:
    if line.HasField("ergonomic_limit"):
        yield Member(Rule.RULE_ERGONOMIC_LIMIT)
    for group in line.rules.incompatible_zones:
        yield Member(Rule.RULE_INCOMPATIBLE_ZONES, zones=tuple(group.zones))
    shared = {"", *(zone for group in line.rules.shared_zones for zone in group.zones)}
    for zone in dict.fromkeys(task.zone for task in line.tasks):
        if zone not in shared:
            yield Member(Rule.RULE_ZONE_OVERLAP, zones=(zone,))


def _specific_members(line: Line) -> Iterator[Member]:
    for task in line.tasks:
        if task.tools:
            yield Member(Rule.RULE_TOOLS, (task.id,))
        if task.eligible_stations:
            yield Member(Rule.RULE_ELIGIBLE_STATIONS, (task.id,))
        for predecessor in task.predecessors:
            yield Member(Rule.RULE_PRECEDENCE, (predecessor, task.id))
    for rule, field in TASK_GROUPS.items():
        for group in getattr(line.rules, field):
            if len(group.tasks) > 1:
                yield Member(rule, tuple(group.tasks))
