"""Tells a conflict in one sentence, in which each rule leads to the next."""

from collections import Counter
from collections.abc import Iterator

from taktline.model.rules.base import Member
from taktline.model.weights import LARGEST_NUMBER, ticks
from taktline.model.wording import amount, counted, listed, quoted, summed
from taktline.solver.explain import tuning
from taktline.solver.explain.causes import Causes
from taktline.solver.explain.members import TRANSITIONS, LineMembers, LinePart


def story(members: LineMembers, conflict: LinePart, causes: Causes) -> str:
    """The conflict's members, and then the times and the room that stand in their way."""
    clauses = list(_Clauses(members, conflict, causes.timed).told())
    if len(clauses) > tuning.MOST_CLAUSES:
        clauses[tuning.MOST_CLAUSES - 1 :] = [
            f"and so on, for {len(conflict.members)} rules in all"
        ]
    if causes.timed:
        total = summed(causes.timed, "take", members.line.duration)
        clauses.append(f"{total}, and the cycle is {amount(members.line.cycle)}")
    elif TRANSITIONS in conflict.members and members.line.cycle < ticks(LARGEST_NUMBER):
        clauses.append(f"the cycle is {amount(members.line.cycle)}")
    return "; ".join([*clauses, *_room(members, conflict, causes)])


class _Clauses:
    """The clauses of a story. Each member is told once, and is then struck off."""

    def __init__(self, members: LineMembers, conflict: LinePart, timed: list[str]) -> None:
        self._members = members
        self._conflict = conflict
        self._timed = timed
        self._orders = members.select(conflict.members, lambda rule: rule.orders_tasks)
        self._arcs = [member.tasks for member in self._orders]
        self._sites = members.site_rules(conflict.members)

    def told(self) -> Iterator[str]:
        members, rule = self._conflict.members, self._members.rule
        for member in members:
            if member.tasks and member not in self._orders and member not in self._sites:
                yield rule(member).statement(member)
        while self._arcs:
            yield from self._path()
        yield from self._sites_alone()
        for member in members:
            if not member.tasks:
                evidence = rule(member).evidence(member, self._conflict.tasks, self._timed)
                yield ", and ".join(filter(None, [rule(member).statement(member), evidence]))

    def _path(self) -> Iterator[str]:
        """Tells the way from a last task back through its predecessors, to a task with sites."""
        leading = {before for before, _ in self._arcs}
        path = [next(after for _, after in self._arcs if after not in leading)]
        opening = self._own_sites(path[0])
        while arc := next((arc for arc in self._arcs if arc[1] == path[-1]), None):
            self._arcs.remove(arc)
            path.append(arc[0])
            if closing := self._own_sites(arc[0]):
                break
        last, *between, first = path
        subject = f'task "{last}"'
        if opening:
            yield f"{subject} {opening}"
            subject = "it"
        if len(between) > tuning.MOST_STEPS:
            way = f'follows, by way of {quoted(between)}, "{first}"'
        else:
            way = ", which ".join(f'follows "{task}"' for task in path[1:])
        yield f"{subject} {way}, which {closing}" if closing else f"{subject} {way}"

    def _own_sites(self, task: str) -> str:
        own = [member for member in self._sites if member.tasks == (task,)]
        return ", yet ".join(self._sites.pop(member).demand_in_full(member) for member in own)

    def _sites_alone(self) -> Iterator[str]:
        """Tells the remaining sites, with the tasks that ask for the same together."""
        members_of = Counter(member.tasks[0] for member in self._sites)
        for task in [task for task, members in members_of.items() if members > 1]:
            yield f'task "{task}" {self._own_sites(task)}'
        alike: dict[str, list[Member]] = {}
        for member, rule in self._sites.items():
            alike.setdefault(rule.demand_in_full(member), []).append(member)
        for first, *others in alike.values():
            tasks = listed("task", [member.tasks[0] for member in (first, *others)])
            yield f"{tasks} {self._sites[first].demand_in_full(first, several=bool(others))}"


def _room(members: LineMembers, conflict: LinePart, causes: Causes) -> Iterator[str]:
    opened = {station: places for station, places in members.places.items() if places}
    site_rules = members.site_rules(conflict.members).items()
    sites = {station for member, rule in site_rules for station in rule.allowed(member.tasks[0])}
    if causes.end and causes.start and not sites:
        stations = counted(len(opened), "station" if opened == members.places else "open station")
        places = f", with {counted(sum(opened.values()), 'place')}" if causes.places else ""
        yield f"the line has {stations}{places}"
        return
    named = [station for station in opened if station in sites]
    if causes.places and 0 < len(named) <= tuning.MOST_STATIONS:
        yield " and ".join(
            f'station "{station}" has {counted(opened[station], "place")}' for station in named
        )
    elif causes.places:
        most = max(opened.values(), default=members.usual_places)
        yield f"no station has more than {counted(most, 'place')}"
    if causes.start:
        yield f'the line begins at station "{next(iter(opened))}"'
    if causes.end:
        yield f'the line ends at station "{next(reversed(opened))}"'
