"""Rule 20: each worker is one of the people who are present, and works at that person's speed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from taktline.model.errors import InfeasibleError
from taktline.model.people import UNABLE, TimeTable
from taktline.model.problem import Problem
from taktline.model.problem.blocks import Blocks
from taktline.model.problem.names import Names
from taktline.model.problem.roster import NO_LIMIT, Roster
from taktline.model.problem.staffing import able_people
from taktline.model.rules.base import Breach, LineRule, Member, Scope, TaskField
from taktline.model.rules.ergonomic_limit import ErgonomicLimit
from taktline.model.spelling import Speller
from taktline.model.timetable import Seat, Timetable
from taktline.model.weights import number
from taktline.model.wording import counted, listed, quoted, worker_at
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.solution_pb2 import Rule


class People(LineRule):
    """Nobody is two workers, and everyone can do their tasks where they stand.

    Their times and their ergonomic limits take the place of the line's in the other rules.
    """

    kind = Rule.RULE_PEOPLE
    scope = Scope.STATIONS
    task_fields = (TaskField("skill", "name"),)

    def breaches(self, balance: Timetable) -> Iterator[Breach]:
        if not self.line.message.people:
            for each in (each for each in balance.placed if each.people):
                message = (
                    f'task "{each.task}" names {quoted(each.people)}, but the line has no people.'
                )
                yield Breach(message, [each.task], each.station, each.worker)
            return
        named, seats = defaultdict(set), defaultdict(list)
        for each in balance.placed:
            named[each.station, each.worker].add(tuple(sorted(each.people)))
        for seat, tasks in balance.crews.items():
            team, copies = balance.teams.get(seat, []), balance.copies.get(seat[0], 1)
            if len(named[seat]) > 1:
                yield Breach(
                    f"the tasks of {worker_at(*seat)} name different people.", tasks, *seat
                )
            elif not len(min(named[seat])) == len(team) == copies:
                has = quoted(min(named[seat])) if team else "nobody"
                needs = f", but needs {counted(copies, 'person')}" * (bool(team) or copies > 1)
                yield Breach(f"{worker_at(*seat)} has {has}{needs}.", tasks, *seat)
            for person in team:
                seats[person].append(seat)
                yield from self._unfit(person, seat, tasks)
        for person, (first, *others) in seats.items():
            for seat in others:
                message = (
                    f'"{person}" is {worker_at(*first)}, and cannot be {worker_at(*seat)} too.'
                )
                yield Breach(message, balance.crews[seat], *seat)

    def objection(self, name: str, station: str, task: str) -> str:
        """Why a person cannot do a task at a station, or "" if they can."""
        person = self.line.staff.people[name]
        if person.absent:
            return "is absent"
        if person.eligible_stations and station not in person.eligible_stations:
            return f'may not stand at "{station}"'
        if self.line.staff.time(name, task) is not None:
            return ""
        if task in person.excluded_tasks:
            return f'must not do task "{task}"'
        return f'lacks the skill "{self.line.tasks[task].skill}"'

    def columns(self, blocks: Blocks) -> dict[str, Any]:
        line, staff = self.line, self.line.staff
        stations = list(line.listed_places) or [""] * len(blocks.tasks)
        is_barred = np.zeros((len(stations), 0), np.bool_)
        if not staff.people:
            return {"roster": None, "is_barred": is_barred, "max_copies": is_barred.sum(axis=1)}
        eligible = [staff.people[name].eligible_stations for name in staff.present]
        if any(eligible):
            is_barred = np.tile(list(map(bool, eligible)), (len(stations), 1))
            for person, own in enumerate(eligible):
                is_barred[[k for k in map(line.position, own) if k is not None], person] = False
        copies = np.array(list(map(line.max_copies, stations)), np.int64)
        return {"roster": self._roster(blocks), "is_barred": is_barred, "max_copies": copies}

    def refuse_contradictions(self, problem: Problem, names: Names) -> None:
        for block in (
            np.flatnonzero(~able_people(problem).any(axis=1))[:1] if problem.roster else ()
        ):
            tasks = names.ids([block])
            skills = sorted({self.line.tasks[task].skill for task in tasks} - {""})
            needs = f", which takes the {listed('skill', skills)}" if skills else ""
            raise InfeasibleError(
                f"nobody who is present can do {names.tasks([block])}{needs}", tasks
            )

    def members(self) -> Iterator[Member]:
        if not (staff := self.line.staff).people:
            return
        yield Member(self.kind)
        few = (skill for skill, own in staff.holders.items() if len(own) < len(staff.present))
        yield from (Member(self.kind, skill=skill) for skill in few)
        yield from (Member(self.kind, (task,)) for task in self._excluded)
        tied = (name for name in staff.present if staff.people[name].eligible_stations)
        yield from (Member(self.kind, person=name) for name in tied)

    def impose(self, members: Sequence[Member], part: Line, tasks: Mapping[str, Task]) -> None:
        line, kept = self.line, set(members)
        if Member(self.kind) not in kept:
            return  # The tasks then take the time of the quickest person.
        for name, task in tasks.items():
            task.duration = number(line.weights.durations[line.columns.row[name]])
            task.skill = line.tasks[name].skill
        has_limits = any(task.ergonomic_score for task in tasks.values())
        taught = {each.skill for each in tasks.values()} - {each.skill for each in kept} - {""}
        for name, given in line.staff.people.items():
            person = part.people.add()
            person.CopyFrom(given)
            person.skills.update(dict.fromkeys(taught.difference(given.skills), 1))
            person.ClearField("durations")
            for own in tasks.keys() & given.durations:
                weighted = line.weights.one(line.columns.row[own], given.durations[own])
                person.durations[own] = number(weighted)
            person.excluded_tasks[:] = [
                t for t in given.excluded_tasks if Member(self.kind, (t,)) in kept
            ]
            if Member(self.kind, person=name) not in kept:
                person.ClearField("eligible_stations")
            person.ClearField("ergonomic_limit")
            if has_limits and (limit := line.strain_limit([name])) is not None:
                person.ergonomic_limit = number(limit)

    def statement(self, member: Member) -> str:
        staff = self.line.staff
        if member.tasks:
            return f'{quoted(self._excluded[member.tasks[0]])} must not do task "{member.tasks[0]}"'
        if member.person:
            stations = quoted(staff.people[member.person].eligible_stations, "or")
            return f'"{member.person}" may only stand at {stations}'
        if member.skill:
            names = [staff.present[each] for each in staff.holders[member.skill]]
            who = f"only {quoted(names)}" if names else "nobody who is present"
            return f'{who} {"have" if names[1:] else "has"} the skill "{member.skill}"'
        count = len(staff.present)
        return f"{counted(count, 'person')} {'is' if count == 1 else 'are'} present"

    def evidence(self, member: Member, tasks: Sequence[str], timed: Sequence[str]) -> str:
        needing = [task for task in tasks if self.line.tasks[task].skill == member.skill]
        if not (member.skill and needing):
            return ""
        return f"{listed('task', needing)} {'need' if needing[1:] else 'needs'} it"

    @classmethod
    def leave_out(cls, line: Line) -> None:
        del line.people[:]

    def task_notes(self, task: Task) -> Iterator[str]:
        if task.skill and self.line.staff.people:
            holders = len(self.line.staff.holders[task.skill])
            yield f"Needs the skill {task.skill}, which {holders} of those present have"
        if task.id in self._excluded:
            yield f"Not for {', '.join(self._excluded[task.id])}"

    def work_sheet_notes(self, task: Task) -> Iterator[str]:
        if task.skill:
            yield f"skill: {task.skill}"

    def _unfit(self, person: str, seat: Seat, tasks: list[str]) -> Iterator[Breach]:
        if person not in self.line.staff.people:
            advice = self._speller.suggestion(person)
            message = f'{worker_at(*seat)} is "{person}", who is not among the people.{advice}'
            yield Breach(message, tasks, *seat)
            return
        objections = defaultdict(list)
        for task in tasks:
            objections[self.objection(person, seat[0], task)].append(task)
        for why, own in objections.items():
            if why:
                yield Breach(f'{worker_at(*seat)} is "{person}", who {why}.', own, *seat)

    def _roster(self, blocks: Blocks) -> Roster:
        line, table, unit = self.line, self.line.staff.table, blocks.time_unit
        strain_unit = max(1, ErgonomicLimit(line).scaled(blocks)[2])
        limits = (line.strain_limit([name]) for name in line.staff.present)
        work = np.array([line.weights.durations, line.durations], np.int64)
        largest_team = max(1, min(line.most_copies, len(line.staff.present)))
        return Roster(
            table=_at_once(table, blocks.instant_tasks)._replace(times=table.times // unit),
            machine_times=np.array([line.machine_time.get(t, 0) for t in line.tasks]) // unit,
            strain_limits=np.array(
                [NO_LIMIT if each is None else each // strain_unit for each in limits], np.int64
            ),
            speeds=np.array([_speeds(table, each) * unit for each in work]),
            work=work,
            is_available=np.ones(len(line.staff.present), np.bool_),
            largest_team=largest_team,
            most_copies=min(largest_team, max(line.slowest.copies_needed.values(), default=1)),
        )

    @cached_property
    def _excluded(self) -> dict[str, list[str]]:
        """For each task that any of the present people must not do, those people."""
        excluded, staff = defaultdict(list), self.line.staff
        for name in staff.present:
            for task in staff.people[name].excluded_tasks:
                excluded[task].append(name)
        return dict(excluded)

    @cached_property
    def _speller(self) -> Speller:
        return Speller(self.line.staff.people)


def _at_once(table: TimeTable, tasks: list[int]) -> TimeTable:
    """The table in which only those who take no time for these tasks can do them."""
    if not tasks:
        return table
    own, column = table.grades[table.column[tasks]], table.column.copy()
    own[table.times[table.starts[tasks][:, None] + own] > 0] = UNABLE
    column[tasks] = len(table.grades) + np.arange(len(tasks))
    return table._replace(column=column, grades=np.vstack([table.grades, own]))


def _speeds(table: TimeTable, work: np.ndarray) -> np.ndarray:
    """For each person, the most of this work that they do in a tick, at any task."""
    task = np.repeat(np.arange(len(work)), np.diff(table.starts))
    grade = np.arange(len(task)) - table.starts[task]
    # The last grade is that of the unable.
    best = np.zeros((len(table.grades), table.grades.max(initial=grade.max()) + 2))
    np.maximum.at(best, (table.column[task], grade), work[task] / np.maximum(table.times, 1e-30))
    return np.asarray(np.take_along_axis(best, table.grades, axis=1).max(axis=0))
