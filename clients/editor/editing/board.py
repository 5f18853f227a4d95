"""A balance by station, with its verdict. A move times and checks only the stations it touches."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from taktline.model.checker import violation
from taktline.model.rules import RULES, TASK_RULES, rules_of
from taktline.model.rules.base import Scope
from taktline.model.rules.people import People
from taktline.model.timetable import Seat, Timetable
from taktline.model.valid_line import ValidLine
from taktline.solver.checking.check import check_given
from taktline.solver.checking.completion import is_complete
from taktline.solver.checking.retiming import Retimer
from taktline.v1.solution_pb2 import Assignment, Balance, Rule, Solution, Violation

Stations = Mapping[str, list[Assignment]]
"""The assignments of each station, by worker and in the order of work."""

_RULES_OF_TIME = {rule.kind for rule in RULES if rule.scope is Scope.TIMES}


class Inspector:
    """Times and checks parts of a line's balances, with the rules that `check` uses."""

    def __init__(self, line: ValidLine) -> None:
        self.line = line
        # A board keeps each task at most once, at a known station, for its duration.
        self._rules = [rule for rule in rules_of(line) if rule.kind != Rule.RULE_ASSIGNMENT]

    def violations(self, assignments: Iterable[Assignment]) -> list[Violation]:
        """What these assignments break among themselves."""
        timetable = Timetable(self.line, Solution(balance=Balance(assignments=assignments)))
        rules = self._rules if timetable.seat else []
        return [violation(rule.kind, each) for rule in rules for each in rule.breaches(timetable)]

    @cached_property
    def retimer(self) -> Retimer:
        """Gives starts to the rounds of a station."""
        return Retimer(self.line, anneals=True)

    @cached_property
    def successors(self) -> Mapping[str, list[str]]:
        """The tasks that directly follow each task."""
        successors = defaultdict(list)
        for before, after in self.line.precedences:
            successors[before].append(after)
        return {task: successors[task] for task in self.line.tasks}

    def block(self, task: str) -> list[str]:
        """The `adjacent` chain that the task is in, or else the task alone."""
        return self._chains.get(task, [task])

    def objection(self, person: str, station: str, tasks: Iterable[str]) -> str:
        """Why the person cannot do these tasks at the station, or "" if they can."""
        rule = People(self.line)
        return next(filter(None, (rule.objection(person, station, task) for task in tasks)), "")

    def linked(self, task: str) -> Iterable[str]:
        """The tasks that some rule ties to this one, wherever they are."""
        yield from self.line.tasks[task].predecessors
        yield from self.successors[task]
        yield from self.mates(task)

    def mates(self, task: str) -> Iterable[str]:
        """The tasks of all groups that this one is in."""
        return (mate for group in self._groups.get(task, ()) for mate in group)

    @cached_property
    def _chains(self) -> dict[str, list[str]]:
        return {task: chain for chain in self.line.chains for task in chain}

    @cached_property
    def _groups(self) -> dict[str, list[list[str]]]:
        groups = defaultdict(list)
        for field in TASK_RULES:
            for group in getattr(self.line.message.rules, field):
                for task in (members := group.tasks[:]):
                    groups[task].append(members)
        return groups


class Spot(NamedTuple):
    """Where some tasks are to go."""

    station: str
    worker: int
    before: str | None = None
    """The task that they precede in the round, "" for its end, or None for where they fit best."""
    is_back: bool | None = None
    """On a U, whether they are on the way back, or None for the leg that suits them better."""


class Board(NamedTuple):
    """A balance that may break rules and lack tasks. Each change gives a new board."""

    inspector: Inspector
    stations: Stations
    assigned: Mapping[str, Assignment]
    violations: list[Violation]
    """Every violation that `check` finds, but for the tasks that are `unassigned`."""

    @classmethod
    def of(cls, inspector: Inspector, balance: Balance) -> "Board":
        """Keeps what the line knows of the balance. Missing and outdated times are filled in."""
        line, known = inspector.line, dict[str, Assignment]()
        for each in balance.assignments:
            if each.task in line.tasks and line.position(each.station) is not None:
                known.setdefault(each.task, each)
        if not is_complete(balance := Balance(assignments=known.values())):
            balance, _ = check_given(line, balance)
        timetable = Timetable(line, Solution(balance=balance))
        stations = defaultdict(list)
        for each in sorted(balance.assignments, key=lambda its: (its.worker, its.start, its.end)):
            stations[each.station].append(each)
        for station in {each.station for each in timetable.mistimed}:
            stations[station] = inspector.retimer.timed(station, stations[station])
        assigned = {each.task: each for own in stations.values() for each in own}
        return cls(inspector, dict(stations), assigned, inspector.violations(assigned.values()))

    @property
    def line(self) -> ValidLine:
        """The line that the balance is of."""
        return self.inspector.line

    @property
    def unassigned(self) -> list[str]:
        """The tasks that have no station yet."""
        is_whole = len(self.assigned) == len(self.line.tasks)
        return [] if is_whole else [task for task in self.line.tasks if task not in self.assigned]

    @property
    def is_valid(self) -> bool:
        """Whether `check` would call the balance valid."""
        return not self.violations and len(self.assigned) == len(self.line.tasks)

    def balance(self) -> Balance:
        """All assignments, in the order of the line."""
        in_order = sorted(self.stations, key=lambda station: self.line.position(station) or 0)
        return Balance(assignments=[each for name in in_order for each in self.stations[name]])

    def crews(self, station: str) -> dict[int, list[str]]:
        """The round of each worker of the station."""
        crews = defaultdict(list)
        for each in self.stations.get(station, ()):
            crews[each.worker].append(each.task)
        return dict(crews)

    def team(self, seat: Seat) -> list[str]:
        """The people who are that worker."""
        own = self.stations.get(seat[0], ())
        return list(dict.fromkeys(name for a in own if a.worker == seat[1] for name in a.people))

    def copies(self, station: str) -> int:
        """How often the station is built."""
        if self.line.max_copies(station) == 1:
            return 1
        balance = Balance(assignments=self.stations.get(station, ()))
        return Timetable(self.line, Solution(balance=balance)).copies.get(station, 1)

    def with_teams(self, teams: Mapping[Seat, list[str]]) -> "Board":
        """The board with other people as these workers."""
        rounds = {name: Balance(assignments=self.stations[name]).assignments for name, _ in teams}
        for each in (each for own in rounds.values() for each in own):
            each.people[:] = teams.get((each.station, each.worker), each.people[:])
        timed = self.inspector.retimer.timed
        return self._changed({name: timed(name, own) for name, own in rounds.items()})

    def with_chains(self, tasks: Iterable[str]) -> list[str]:
        """The tasks and the rest of their `adjacent` chains, in the order of work."""

        def when(task: str) -> tuple[int, float]:
            each = self.assigned.get(task)
            return (self.line.position(each.station) or 0, each.start) if each else (0, 0)

        blocks = map(self.inspector.block, sorted(tasks, key=when))
        return list(dict.fromkeys(task for block in blocks for task in block))

    def without(self, tasks: Collection[str]) -> "Board":
        """The board with these tasks unassigned."""
        sources = {self.assigned[task].station for task in tasks if task in self.assigned}
        left = {name: [a for a in self.stations[name] if a.task not in tasks] for name in sources}
        timed = self.inspector.retimer.timed
        return self._changed({name: own and timed(name, own) for name, own in left.items()})

    def with_tasks(self, tasks: Sequence[str], spot: Spot, search: bool = True) -> "Board":
        """The board with unassigned tasks put at the spot. `search` may reorder its rounds."""
        if self.line.message.u_shaped and spot.is_back is None:
            tries = (
                self.with_tasks(tasks, spot._replace(is_back=b), search) for b in (False, True)
            )
            return min(tries, key=lambda each: len(each.violations))
        rounds = list(self.stations.get(spot.station, ()))
        following = self.inspector.block(spot.before)[0] if spot.before else ""
        turn = next((at for at, each in enumerate(rounds) if each.task == following), len(rounds))
        where = Assignment(station=spot.station, worker=spot.worker, return_leg=bool(spot.is_back))
        where.people.extend(self.team(spot[:2]) or self._spare_for(tasks, spot.station))
        rounds[turn:turn] = added = [Assignment(task=task) for task in tasks]
        for each in added:
            each.MergeFrom(where)
        loose = tasks if spot.before is None else ()
        timed = self.inspector.retimer.timed(spot.station, rounds, loose, search)
        return self._changed({spot.station: timed})

    def _spare_for(self, tasks: Sequence[str], station: str) -> list[str]:
        """The quickest of those who stand nowhere, and can be a new worker with these tasks."""
        if not self.line.message.people:
            return []
        staff, working = self.line.staff, {p for a in self.assigned.values() for p in a.people}
        spare = (name for name in staff.present if name not in working)
        able = [name for name in spare if not self.inspector.objection(name, station, tasks)]
        able.sort(key=lambda name: sum(staff.time(name, task) or 0 for task in tasks))
        return able[: self.copies(station)]

    def on(self, line: ValidLine, renamed: Mapping[str, str] | None = None) -> "Board":
        """The same rounds on a changed line, timed anew wherever their times no longer hold."""
        balance = self.balance()
        for each in balance.assignments if renamed else ():
            each.task = (renamed or {}).get(each.task, each.task)
        board = Board.of(Inspector(line), balance)
        late = {each.station for each in board.violations if each.rule in _RULES_OF_TIME}
        timed = board.inspector.retimer.timed
        return board._changed({name: timed(name, board.stations[name]) for name in late if name})

    def _changed(self, changes: Stations) -> "Board":
        """Checks the changed stations, together with every task that a rule ties to theirs."""
        inspector, assigned = self.inspector, dict(self.assigned)
        touched = {each.task for name in changes for each in self.stations.get(name, ())}
        people = {person for task in touched for person in assigned[task].people}
        people |= {person for own in changes.values() for each in own for person in each.people}
        for task in touched:
            del assigned[task]
        assigned |= (new := {each.task: each for own in changes.values() for each in own})
        stations = {name: own for name, own in {**self.stations, **changes}.items() if own}
        # A group's violation names only its assigned tasks, and a torn chain is timed as one block.
        mates = [mate for task in touched ^ new.keys() for mate in inspector.mates(task)]
        touched |= new.keys()
        mates += [mate for task in touched for mate in inspector.block(task)]
        affected = {assigned[mate].station for mate in mates if mate in assigned}
        if people:  # Any of them may stand at a second station too, or have done so.
            affected |= {a.station for a in assigned.values() if not people.isdisjoint(a.people)}
        touched |= {each.task for name in affected for each in stations[name]}
        linked = touched.union(*map(inspector.linked, touched))
        near = {mate for task in linked for mate in inspector.block(task) if mate in assigned}
        # The order of a station's list decides between tasks of no time that start together.
        reached = dict.fromkeys(sorted(assigned[task].station for task in near))
        found = inspector.violations(a for at in reached for a in stations[at] if a.task in near)
        violations = [each for each in self.violations if touched.isdisjoint(each.tasks)]
        violations += [each for each in found if not touched.isdisjoint(each.tasks)]
        return Board(inspector, stations, assigned, violations)
