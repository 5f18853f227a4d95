"""Tells a conflict as one story, in which each rule leads to the next."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from taktline.model.member_wording import site_demand, statement
from taktline.model.members import SITE_RULES, TASK_GROUPS, Case, Member, Rulebook
from taktline.model.weights import ticks
from taktline.model.wording import MOST_NAMED, amount, counted, listed, quoted
from taktline.v1.solution_pb2 import Rule

MOST_CLAUSES = 8
"""A longer story is cut short. The conflict still lists every rule."""
MOST_STEPS = 2
"""More tasks than this between two others are only listed."""
MOST_STATIONS = 4
"""The places of more stations than this are not told one by one."""


class Causes(NamedTuple):
    """What stands in the way beside the rules."""

    timed: list[str]
    """The tasks whose durations do."""
    places: bool
    """Whether more places at the stations would help."""
    start: bool
    end: bool
    """Whether more stations before the first would help, and whether more after the last."""


def story(book: Rulebook, case: Case, causes: Causes) -> str:
    clauses = list(_Teller(book, case, causes.timed).clauses())
    if len(clauses) > MOST_CLAUSES:
        clauses[MOST_CLAUSES - 1 :] = [f"and so on, for {len(case.members)} rules in all"]
    if causes.timed:
        clauses.append(_time(book, causes.timed))
    return "; ".join([*clauses, *_room(book, case, causes)])


class _Teller:
    """Each member is told once, and is then struck off."""

    def __init__(self, book: Rulebook, case: Case, timed: list[str]) -> None:
        self._book = book
        self._timed = timed
        self._case = case
        self._arcs = [member.tasks for member in case.of_kind(Rule.RULE_PRECEDENCE)]
        self._sites = case.of_kind(*SITE_RULES)

    def clauses(self) -> Iterator[str]:
        for member in self._case.of_kind(*TASK_GROUPS):
            yield statement(self._book, member)
        while self._arcs:
            yield from self._path()
        yield from self._sites_alone()
        for member in self._case.members:
            if not member.tasks:
                yield statement(self._book, member) + self._whom_it_binds(member)

    def _path(self) -> Iterator[str]:
        """From a last task back through its predecessors, as far as a task with sites."""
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
        if len(between) > MOST_STEPS:
            way = f'follows, by way of {quoted(between)}, "{first}"'
        else:
            way = ", which ".join(f'follows "{task}"' for task in path[1:])
        yield f"{subject} {way}, which {closing}" if closing else f"{subject} {way}"

    def _own_sites(self, task: str) -> str:
        own = [member for member in self._sites if member.tasks == (task,)]
        self._sites = [member for member in self._sites if member not in own]
        return ", yet ".join(site_demand(self._book, member) for member in own)

    def _sites_alone(self) -> Iterator[str]:
        """Tasks that ask for the same are told together."""
        members_of = Counter(member.tasks[0] for member in self._sites)
        for task in [task for task, members in members_of.items() if members > 1]:
            yield f'task "{task}" {self._own_sites(task)}'
        alike: dict[str, list[Member]] = {}
        for member in self._sites:
            alike.setdefault(site_demand(self._book, member), []).append(member)
        for members in alike.values():
            tasks = listed("task", [member.tasks[0] for member in members])
            yield f"{tasks} {site_demand(self._book, members[0], several=len(members) > 1)}"

    def _whom_it_binds(self, member: Member) -> str:
        book, case = self._book, self._case
        if member.rule == Rule.RULE_ERGONOMIC_LIMIT:
            straining = [task for task in case.tasks if book.score[task]]
            return f", and {_total(straining, 'score', book.score)}"
        tasks = self._timed if member.rule == Rule.RULE_ZONE_OVERLAP else case.tasks
        inside = {
            zone: found
            for zone in member.zones
            if (found := [task for task in tasks if book.tasks[task].zone == zone])
        }
        where = [
            f'{listed("task", found)} {"is" if len(found) == 1 else "are"} in "{zone}"'
            for zone, found in inside.items()
        ]
        return f", and {' while '.join(where)}" if where else ""


def _time(book: Rulebook, timed: list[str]) -> str:
    cycle = amount(ticks(book.line.cycle_time))
    return f"{_total(timed, 'take', book.duration)}, and the cycle is {cycle}"


def _total(tasks: list[str], verb: str, values: dict[str, int]) -> str:
    """With each task's own figure, so that a planner can do the sum again."""
    total = amount(sum(values[task] for task in tasks))
    if len(tasks) == 1:
        return f"{listed('task', tasks)} {verb}s {total}"
    if 0 < len(tasks) <= MOST_NAMED:
        terms = " + ".join(amount(values[task]) for task in tasks)
        return f"{quoted(tasks)} {verb} {terms} = {total}"
    if len(tasks) == sum(map(bool, values.values())):
        return f"the tasks {verb} {total} in all"
    return f"{listed('task', tasks)} {verb} {total} in all"


def _room(book: Rulebook, case: Case, causes: Causes) -> Iterator[str]:
    opened = {station: places for station, places in book.places.items() if places}
    sites = {station for member in case.of_kind(*SITE_RULES) for station in book.sites(member)}
    if causes.end and causes.start and not sites:
        stations = counted(len(opened), "station" if opened == book.places else "open station")
        places = f", with {counted(sum(opened.values()), 'place')}" if causes.places else ""
        yield f"the line has {stations}{places}"
        return
    named = [station for station in opened if station in sites]
    if causes.places and 0 < len(named) <= MOST_STATIONS:
        yield " and ".join(
            f'station "{station}" has {counted(opened[station], "place")}' for station in named
        )
    elif causes.places:
        most = max(opened.values(), default=book.usual_places)
        yield f"no station has more than {counted(most, 'place')}"
    if causes.start:
        yield f'the line begins at station "{next(iter(opened))}"'
    if causes.end:
        yield f'the line ends at station "{next(reversed(opened))}"'
