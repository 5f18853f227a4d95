"""The posts of a valid balance, one for each worker of each copy, and who could take each."""

from itertools import pairwise, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.checker import Checker
from taktline.model.timetable import Seat, Timetable
from taktline.model.valid_line import ValidLine
from taktline.solver.checking.retiming import Retimer
from taktline.v1.solution_pb2 import Assignment, Balance, Solution

MOST_ZONES_TOURED = 6

Flags = NDArray[np.bool_]
People = NDArray[np.int64]
"""For each post, the number of a person among those who are present."""


class Fits(NamedTuple):
    """Three ever stricter tests, by post and person."""

    possible: Flags
    """They can do the tasks, and those fit with the shortest walks. Nobody else can be there."""
    likely: Flags
    """They have time for today's round too. Waiting may still make the station too slow."""
    safe: Flags
    """They are at no task slower than today."""


class Posts:
    """Gives the workers of a balance other people, while the tasks stay as they are."""

    def __init__(self, line: ValidLine, solution: Solution) -> None:
        self._line, self._balance = line, Timetable(line, solution)
        self._retimer, self._checker = Retimer(line), Checker(line)
        balance, number = self._balance, {name: k for k, name in enumerate(line.staff.present)}
        self.seats = [seat for seat, team in balance.teams.items() for _ in team]
        self.today = np.array([number[name] for team in balance.teams.values() for name in team])
        self.workers = np.repeat(range(len(balance.teams)), list(map(len, balance.teams.values())))
        """The number that the posts of one worker share."""
        self.strains = np.array(
            [
                sum(map(line.score.__getitem__, balance.crews[s])) / len(balance.teams[s])
                for s in self.seats
            ]
        )
        """Each post's strain in a cycle, in ticks."""

    def tasks(self, post: int) -> list[str]:
        """The tasks of a post."""
        return self._balance.crews[self.seats[post]]

    def fits(self) -> Fits:
        """Who could take each post."""
        line = self._line
        people = [line.staff.people[name] for name in line.staff.present]
        limits = (line.strain_limit([person.id]) for person in people)
        most_strain = np.array([np.inf if limit is None else limit for limit in limits])
        tied = [
            (k, set(each.eligible_stations))
            for k, each in enumerate(people)
            if each.eligible_stations
        ]
        found = {seat: self._fits_of(seat) for seat in self._balance.teams}
        tests = np.array([found[seat] for seat in self.seats]).transpose(1, 0, 2)
        tests &= self.strains[:, None] <= most_strain
        for person, stations in tied:
            tests[:, :, person] &= [station in stations for station, _ in self.seats]
        tests[:, np.arange(len(self.seats)), self.today] = True
        return Fits(*tests)

    def staffed(self, people: People) -> tuple[Solution, set[str]]:
        """The balance with these people, each in today's order of work, and its broken stations."""
        teams: dict[Seat, list[str]] = {seat: [] for seat in self.seats}
        for seat, person in zip(self.seats, people, strict=True):
            teams[seat].append(self._line.staff.present[person])
        rounds: dict[str, list[Assignment]] = {station: [] for station, _ in teams}
        for each in sorted(self._balance.placed, key=lambda each: self._balance.span[each.task]):
            rounds[each.station].append(own := Assignment())
            own.CopyFrom(each)
            own.people[:] = teams[each.station, each.worker]
        for station in {self.seats[post][0] for post in np.flatnonzero(people != self.today)}:
            rounds[station] = self._retimer.timed(station, rounds[station], search=False)
        solution = Solution(
            cycle_time=self._line.message.cycle_time,
            workers=len(self.seats),
            balance=Balance(assignments=[each for own in rounds.values() for each in own]),
            station_copies=self._balance.copies,
        )
        violations = self._checker.check(solution).violations
        return solution, {self._balance.seat[task][0] for each in violations for task in each.tasks}

    def _fits_of(self, seat: Seat) -> Flags:
        balance, line, table = self._balance, self._line, self._line.staff.table
        order, today = balance.order_of_work(seat), balance.line
        everyone = np.arange(len(line.staff.present))
        entries = table.entries(line.columns.rows_of(order)[:, None], everyone)
        times, able = table.times[entries], (entries >= 0).all(axis=0)
        spare = balance.station_time(seat[0]) - times.sum(axis=0)
        beside = sum(today.transitions_after(order)) + today.margin(order)
        is_no_slower = (times <= np.array([today.duration[task] for task in order])[:, None]).all(
            axis=0
        )
        tests = spare >= _least_walking(line, order), spare >= beside, is_no_slower
        return np.array([able & test for test in tests])


def _least_walking(line: ValidLine, tasks: list[str]) -> int:
    """No round of these tasks has less. It visits each of their zones, if need be by a detour."""
    zones = list(dict.fromkeys(line.zone.get(task, "") for task in tasks))
    ways = {(a, b): min(line.walks.get((a, b), (0, 0))) for a in zones for b in zones}
    for via, origin, end in product(zones, repeat=3):
        ways[origin, end] = min(ways[origin, end], ways[origin, via] + ways[via, end])
    first, *others = zones[:MOST_ZONES_TOURED]
    tours = ((first, *tour, first) for tour in permutations(others))
    return min(sum(ways[pair] for pair in pairwise(tour)) for tour in tours)
