"""Rule 7: a task's station has its tools, and is among its eligible stations."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from taktline.model.errors import Fault, InfeasibleError
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.names import Names
from taktline.model.rules.base import Breach, LineRule, Member, Scope, StudyGroup, TaskField
from taktline.model.rules.copies import Copies
from taktline.model.rules.station_limits import StationLimits
from taktline.model.timetable import Timetable
from taktline.model.wording import listed, quoted
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class SiteRule(LineRule):
    """A rule that gives each task a list of names, which leaves it only some of the stations."""

    scope = Scope.STATIONS
    study_group = StudyGroup.ASSIGNMENT
    needs_stations = True

    @cached_property
    def asked(self) -> dict[str, list[str]]:
        """The list of each task that has one."""
        tasks = self.line.columns
        return {
            tasks.listed[row]: own for row, own in tasks.lists(self.task_fields[0].name).items()
        }

    def allowed(self, task: str) -> set[str]:
        """The ids of the stations, open or not, that the rule leaves to a task with a list."""
        raise NotImplementedError

    def need(self, task: str) -> str:
        """What follows "a station that" for the task."""
        raise NotImplementedError

    def demand(self, task: str, sites: list[str], several: bool) -> str:
        """What follows the name of the task, or of several such, in a sentence."""
        raise NotImplementedError

    def demand_in_full(self, member: Member, several: bool = False) -> str:
        """The demand, and which of its stations are closed."""
        places, allowed = self.line.listed_places, self.allowed(member.tasks[0])
        sites = [station for station in places if station in allowed]
        demand = self.demand(member.tasks[0], sites, several)
        if not (closed := [station for station in sites if not places[station]]):
            return demand
        if closed == sites:
            return f"{demand}, and {'those are' if closed[1:] else 'that is'} closed"
        return f"{demand}, and {quoted(closed)} {'are' if closed[1:] else 'is'} closed"

    def members(self) -> Iterator[Member]:
        return (Member(self.kind, (task,)) for task in self.asked)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        for (name,) in (member.tasks for member in members):
            getattr(tasks[name], self.task_fields[0].name).extend(self.asked[name])

    def statement(self, member: Member) -> str:
        return f"{listed('task', member.tasks)} {self.demand_in_full(member)}"

    @classmethod
    def leave_out(cls, line: Line) -> None:
        for task in line.tasks:
            task.ClearField(cls.task_fields[0].name)  # type: ignore[arg-type]


class Tools(SiteRule):
    """A task's station offers all of its tools."""

    kind = Rule.RULE_TOOLS
    task_fields = (TaskField("tools", "tools"),)

    def faults(self) -> Iterator[Fault]:
        tasks, stations = self.line.columns, self.line.station_ids
        for row in () if stations.listed else tasks.lists("tools"):
            lead = f'task "{tasks.listed[row]}" needs tools'
            yield Fault(
                f"tasks[{row}].tools", f"{lead}, but the line lists no stations to offer them."
            )

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for task in balance.seated(list(self.asked)):
            station = balance.seat[task][0]
            if lacking := {one for one in self.asked[task] if station not in self._offering[one]}:
                tools = quoted(sorted(lacking), most=None)
                message = f'task "{task}" needs {tools}, which "{station}" lacks.'
                yield Breach(message, [task], station)

    def allowed(self, task: str) -> set[str]:
        return set.intersection(*(self._offering[tool] for tool in self.asked[task]))

    def need(self, task: str) -> str:
        return f"offers {listed('tool', self.asked[task])}"

    def demand(self, task: str, sites: list[str], several: bool) -> str:
        tools = list(dict.fromkeys(self.asked[task]))
        owners = f"only {listed('station', sites)}" if sites else "no station"
        return (
            f"{'need' if several else 'needs'} the {listed('tool', tools)}, which {owners} "
            f"{'have' if sites[1:] else 'has'}{' together' if tools[1:] else ''}"
        )

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.tools:
            yield f"Needs {', '.join(task.tools)}"

    def work_sheet_notes(self, task: Task) -> Iterator[str]:
        if task.tools:
            yield f"needs {', '.join(task.tools)}"

    @cached_property
    def _offering(self) -> dict[str, set[str]]:
        offering = defaultdict(set)
        for station in self.line.message.stations:
            for tool in station.tools[:]:
                offering[tool].add(station.id)
        return offering


class EligibleStations(SiteRule):
    """A task's station is among its eligible stations."""

    kind = Rule.RULE_ELIGIBLE_STATIONS
    task_fields = (TaskField("eligible_stations", "stations"),)

    def faults(self) -> Iterator[Fault]:
        tasks, stations = self.line.columns, self.line.station_ids
        for row, eligible in tasks.lists("eligible_stations").items():
            place, lead = f"tasks[{row}].eligible_stations", f'task "{tasks.listed[row]}"'
            if not stations.listed:
                yield Fault(
                    place, f"{lead} names eligible stations, but the line lists no stations."
                )
                continue
            for index, name in enumerate(eligible):
                if name not in stations.row:
                    yield stations.unknown(f"{place}[{index}]", f"{lead} is eligible for", name)

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        for task in balance.seated(list(self.asked)):
            if (station := balance.seat[task][0]) not in self.asked[task]:
                message = (
                    f'task "{task}" is at "{station}", which is not among its eligible stations.'
                )
                yield Breach(message, [task], station)

    def allowed(self, task: str) -> set[str]:
        return set(self.asked[task])

    def need(self, task: str) -> str:
        return "is among its eligible stations"

    def demand(self, task: str, sites: list[str], several: bool) -> str:
        return f"may only be at station {quoted(sites, 'or')}"

    def violation_count(self, balance: Timetable) -> int:
        """A task whose station also lacks its tools has been counted for that."""
        counted = {breach.tasks[0] for breach in Tools(self.line).breaches(balance)}
        return sum(breach.tasks[0] not in counted for breach in self.breaches(balance))

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.eligible_stations:
            yield f"Only at {', '.join(task.eligible_stations)}"


NarrowsSites = SiteRule | Copies | StationLimits
"""These rules leave the tasks that they have `asked` about only their `allowed` stations."""


def compiled_sites(rules: Sequence[NarrowsSites], names: Names) -> Lists:
    """The open stations that suit each block, and all that must share its station.

    Raises InfeasibleError where there is none.
    """
    line, blocks = rules[0].line, names.blocks
    group_of = {block: group for group in blocks.same_station for block in group}
    alike: dict[str, Ints] = {}
    suitable: dict[int, Ints] = {}
    for task in sorted(
        {task for rule in rules for task in rule.asked}, key=line.columns.row.__getitem__
    ):
        asking = [rule for rule in rules if task in rule.asked]
        if (needs := repr([rule.asked.get(task) for rule in rules])) not in alike:
            allowed = set.intersection(*(rule.allowed(task) for rule in asking))
            positions = [names.position(each) for each in allowed if line.listed_places.get(each)]
            alike[needs] = np.sort(np.array(positions, np.int64))
        if not (own := alike[needs]).size:
            needs = " and ".join(rule.need(task) for rule in asking)
            message = f'task "{task}" needs an open station that {needs}; there is none'
            raise InfeasibleError(message, [task])
        block = blocks.block_of[task]
        group = group_of.get(block, [block])
        if block in suitable and not (own := np.intersect1d(suitable[block], own, True)).size:
            raise InfeasibleError(
                f"{names.tasks(group)} must share a station, but none suits them all",
                names.ids(group),
            )
        suitable.update(dict.fromkeys(group, own))
    return Lists.sparse(suitable, len(blocks.tasks))
