"""A line's rules, cut into the members that a conflict is made of, and put together again."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from taktline.model.rules import rules_of
from taktline.model.rules.base import LineRule, Member
from taktline.model.rules.sites import SiteRule
from taktline.model.valid_line import ValidLine
from taktline.model.weights import number
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Rule

TRANSITIONS = Member(Rule.RULE_TRANSITIONS)


class LinePart(NamedTuple):
    """Some members and tasks. If a part has no balance, its members have none with all tasks."""

    members: Sequence[Member]
    bystanders: Sequence[str] = ()
    """Tasks that take part whether or not a member names them. See also `LineMembers.tasks_of`."""

    @property
    def named(self) -> list[str]:
        """The tasks that the members name."""
        return list(dict.fromkeys(task for member in self.members for task in member.tasks))

    @property
    def tasks(self) -> list[str]:
        """The tasks that the members name, and the bystanders."""
        return list(dict.fromkeys([*self.named, *self.bystanders]))


class LineMembers:
    """All members of a line's rules."""

    def __init__(self, line: ValidLine) -> None:
        self.line = line = line.quickest
        self._rules = {rule.kind: rule for rule in rules_of(line)}
        members = dict.fromkeys(each for rule in self._rules.values() for each in rule.members())
        self.general = [member for member in members if not member.tasks]
        """The members that bear on all tasks."""
        self.specific = [member for member in members if member.tasks]
        named = len(line.message.places)
        self.usual_places = min(line.usual_places, named or line.usual_places)
        self.places = {name: min(most, named or most) for name, most in line.listed_places.items()}
        """How many workers each listed station can have, which named places limit too."""
        self.copied = list(line.slowest.copies_needed) if line.most_copies > 1 else []
        """The tasks that give their station copies."""

    def rule(self, member: Member) -> LineRule:
        """The rule that a member belongs to."""
        return self._rules[member.rule]

    def select(self, members: Iterable[Member], wanted: Callable[[LineRule], bool]) -> list[Member]:
        """The given members whose rule is wanted."""
        return [member for member in members if wanted(self.rule(member))]

    def site_rules(self, members: Iterable[Member]) -> dict[Member, SiteRule]:
        """The given members that leave a task only some stations, each with its rule."""
        return {each: rule for each in members if isinstance(rule := self.rule(each), SiteRule)}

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
        """The given tasks, then the tasks that a member ties to them, and so on."""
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

    def tasks_of(self, part: LinePart) -> list[str]:
        """The part's tasks, and after them all others that could make it easier to balance.

        Any task may lie on a detour that is shorter than the direct way, and a long one gives
        its station more time. Without them, a proof would say nothing of the line.
        """
        helpful = self.line.tasks if TRANSITIONS in part.members else self.copied
        return list(dict.fromkeys([*part.tasks, *helpful]))

    def helpful_members(self, part: LinePart) -> list[Member]:
        """The members outside the part that could make it easier to balance.

        Simultaneous blocks may share a zone. A chain, and a walk within it or back, can make a
        block so long that its station gets copies. So can slow people, a machine's run or a margin.
        A chain spares its tasks their own ways back.
        """
        kinds, own = set(), set(part.members)
        if any(member.rule == Rule.RULE_ZONE_OVERLAP for member in own):
            kinds |= {Rule.RULE_SIMULTANEOUS} if self.line.message.rules.simultaneous else set()
        if kinds or self.copied or TRANSITIONS in own:
            kinds.add(Rule.RULE_ADJACENT)
        if self.copied:
            kinds |= {Rule.RULE_TRANSITIONS, Rule.RULE_PEOPLE}
            kinds |= {Rule.RULE_MACHINE_TIME, Rule.RULE_SAFETY_MARGIN}
        members = (*self.specific, *self.general) if kinds else ()
        return [member for member in members if member.rule in kinds and member not in own]

    def line_of(self, part: LinePart) -> Line:
        """The stations and the cycle, with the part's tasks and no rule but its members."""
        whole = self.line
        line = Line(
            cycle_time=whole.message.cycle_time,
            max_workers_per_station=whole.usual_places,
            stations=whole.message.stations,
        )
        tasks = {
            name: line.tasks.add(
                id=name, duration=number(whole.duration[name]), zone=whole.zone.get(name, "")
            )
            for name in self.tasks_of(part)
        }
        for kind, rule in self._rules.items():
            rule.impose([member for member in part.members if member.rule == kind], line, tasks)
        return line
