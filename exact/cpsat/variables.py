"""The decisions of the CP-SAT model, and the way from their values back to a plan."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.formula import (
    UNBOUNDED,
    AbandonedError,
    Formula,
    Literal,
    Terms,
    Variable,
)
from taktline.exact.cpsat.teams import Teams
from taktline.model.problem import Plan, Problem
from taktline.model.problem.roster import NOBODY
from taktline.model.problem.rounds import busy_times

Choices = dict[int, Literal]
"""For each block that may be chosen, whether it is."""


class Variables:
    """All stations share one time axis, on which each has a stretch of `longest + 1`.

    So one inequality states a precedence, and one `no_overlap` guards a zone along the whole line.
    The spare unit between stations keeps even blocks of length 0 in their order.
    """

    def __init__(self, formula: Formula, problem: Problem, hint: Plan) -> None:
        if is_too_large(problem):
            raise AbandonedError
        self.problem = problem
        self.hint = hint
        self.duration: list[int] = problem.duration.tolist()
        self._formula = formula
        self.teams = problem.roster and Teams(formula, problem, problem.roster, hint)
        self.delay: dict[int, Variable] = {}
        """How much longer than its `duration` a block takes, if its people can make it longer."""
        for block, timings in enumerate(self.teams.timings if self.teams else ()):
            assert self.teams
            if (
                delay := self.teams.figure(block, [each.delays[-1] for each in timings.values()])
            ) is not None:
                self.delay[block] = delay
        self.margins: list[Variable] = []
        """For each of the `seats`, its safety margin, once `seat_margins` has added them."""
        self.on_seat: list[dict[int, Literal]] = []
        """For each of the `seats` and each person who may be there, whether they are."""
        self.places: list[int] = problem.seats.tolist()
        """For each station, how many numbers its workers can have."""
        is_plain = not (
            problem.transitions or problem.roster or problem.spread or problem.machine_run.any()
        )
        useful = max(1, sum(self.duration)) if is_plain else problem.cycle
        self.cycle = min(problem.cycle, useful)
        """Where only the blocks take time, no station has a use for more than all of them take."""
        self.longest = self.cycle * problem.most_copies
        """The most time that a station can come to have."""
        self.stride = self.longest + 1
        self._times_all = bool(problem.transitions or (problem.roster and problem.most_copies > 1))
        self.scheduled = max(self.places, default=0) > 1 or self._times_all
        """A lone worker can do any load that fits, block after block, and needs no start times."""
        if self.scheduled and 2 * self.stride * problem.stations >= UNBOUNDED:
            raise AbandonedError

        self.at: list[dict[int, Literal]] = []
        """For each block and each station that may take it, whether it is there."""
        self.hosts: list[Choices] = [{} for _ in self.places]
        """The literals of `at`, by station."""
        self.does: list[list[Choices]] = [[{} for _ in range(room)] for room in self.places]
        """For each station and each of its workers, their blocks."""
        self.station: list[Variable] = []
        self.numbered: list[dict[int, Literal]] = []
        """For each block and each number, whether a worker with start times and that number does
        it."""
        self.start: list[Variable] = []
        self.moment: list[Variable] = []
        """A block's start within its station's cycle, and on the shared axis."""

        self.turn: dict[int, Variable] = {}
        """For each block of length 0, its order among those that its worker does at one moment."""

        self._reach = problem.reach.rows()
        hints = zip(*(column.tolist() for column in hint[:3]), strict=True)
        for block, (stations, hinted) in enumerate(zip(_options(problem), hints, strict=True)):
            self._add_block(formula, block, stations, *hinted)
        self.leg = [formula.flag(bool(leg)) for leg in hint.leg] if problem.u_shaped else []
        self.passage, self.passing = self.station, self.moment
        """Each block's place on the workpiece's way, and its start on an axis along that way."""
        if problem.u_shaped:
            self._unfold(formula)
        self.in_use = [
            [formula.any_of(list(blocks.values())) for blocks in crew] for crew in self.does
        ]
        """For each station and each of its workers, whether they have a block."""
        self.built = [self._built(formula, blocks) for blocks in self.hosts]
        """For each station and each number of copies that a block there may need, in rising order,
        whether it has at least so many."""
        self.counts = [
            [self._count(formula, working, built) for working in crew]
            for crew, built in zip(self.in_use, self.built, strict=True)
        ]
        """For each station and each of its workers, how many people that is in all the copies."""
        self.copies: list[Variable] = []
        """The copies of each block's station. Empty unless there are copies and start times."""
        if self.scheduled and problem.most_copies > 1:
            for extra, at in zip(problem.extra_copies.tolist(), self.at, strict=True):
                here = (self.extra_copies(s) for s, there in at.items() if formula.hinted[there])
                hinted_copies = 1 + formula.hinted_sum(next(here, {}))
                self.copies.append(formula.integer(1 + extra, problem.most_copies, hinted_copies))

    @property
    def workers(self) -> Terms:
        """The number of workers, in all copies of all stations."""
        return {flag: n for crew in self.counts for count in crew for flag, n in count.items()}

    def seats(self) -> Iterator[tuple[Choices, Terms]]:
        """For each worker of each station, their blocks and how many people they count for."""
        for crew, counts in zip(self.does, self.counts, strict=True):
            yield from zip(crew, counts, strict=True)

    def extra_copies(self, station: int) -> Terms:
        """How often the station is built, beyond the first time."""
        built = self.built[station]
        return {built[more]: more - fewer for fewer, more in pairwise([1, *built])}

    def overrun(self, block: int, time: Terms) -> tuple[Terms, int]:
        """A sum and its limit, which say that the time is within that of the block's station."""
        if self.copies:
            return {**time, self.copies[block]: -self.cycle}, 0
        return time, self.cycle

    def load(self, blocks: Choices) -> Terms:
        """The time that those of the blocks take which are chosen."""
        return {chosen: self.duration[block] for block, chosen in blocks.items()}

    def delays(self, blocks: Choices) -> Terms:
        """The time that their people add to those of the blocks which are chosen."""
        slow = (block for block in blocks if block in self.delay)
        return {self._formula.gated(blocks[block], self.delay[block]): 1 for block in slow}

    def lateness(self, block: int, sign: int = 1) -> Terms:
        """The block's delay as a sum, which is empty if it has none."""
        return {self.delay[block]: sign} if block in self.delay else {}

    def plan(self, value: Callable[[Variable], int]) -> Plan | None:
        """The plan that a solution stands for, or None if it is one only by a rounded margin."""
        stations = [value(station) for station in self.station]
        workers, starts = [], []
        lone_clock = [0] * len(self.places)
        for block, station in enumerate(stations):
            if self._has_starts(station):
                workers.append(next(n for n, flag in self.numbered[block].items() if value(flag)))
                starts.append(value(self.start[block]))
            else:
                workers.append(0)
                starts.append(lone_clock[station])
                lone_clock[station] += self.duration[block] + sum(map(value, self.lateness(block)))
        # Of the blocks with one start, one that takes time can only be the last.
        turns = [len(self.turn)] * len(stations)
        for block, turn in self.turn.items():
            turns[block] = value(turn)
        problem, legs = self.problem, [value(leg) for leg in self.leg] or [0] * len(stations)
        people = np.full((problem.largest_team, problem.blocks), NOBODY)
        for block, by in enumerate(self.teams.by if self.teams else ()):
            team = [person for person, flag in by.items() if value(flag)]
            people[: len(team), block] = team
        columns = (np.array(each, np.int64) for each in (stations, workers, starts, turns, legs))
        plan = problem.plan(*(*columns, people))
        if problem.spread and (busy_times(problem, plan) > plan.copies * problem.cycle).any():
            return None
        return plan

    def _has_starts(self, station: int) -> bool:
        return self.places[station] > 1 or self._times_all

    def _unfold(self, formula: Formula) -> None:
        """Adds the variables along the workpiece's way, which a U tells from the stations'."""
        problem, self.passage, self.passing = self.problem, [], []
        end, hinted = 2 * problem.stations - 1, problem.passages(self.hint).tolist()
        for block, (before, after) in enumerate(problem.barred_passages.tolist()):
            station, leg = self.station[block], self.leg[block]
            self.passage.append(passage := formula.integer(0, end, hinted[block]))
            formula.linear({passage: 1}, least=before, most=max(before, end - after))
            formula.linear({passage: 1, station: -1}, least=0, most=0, only_if=~leg)
            formula.linear({passage: 1, station: 1}, least=end, most=end, only_if=leg)
            if self.scheduled:
                parts = {passage: self.stride, self.start[block]: 1}
                passing = formula.integer(0, (end + 1) * self.stride, formula.hinted_sum(parts))
                formula.equal(passing, parts)
                self.passing.append(passing)

    def _built(self, formula: Formula, blocks: Choices) -> dict[int, Literal]:
        if self.longest == self.cycle:
            return {}
        extra = self.problem.extra_copies
        long = {there: 1 + int(extra[block]) for block, there in blocks.items() if extra[block]}
        if self.teams:
            long = {
                formula.both(there, timed): timing.copies
                for block, there in blocks.items()
                for timed, timing in self.teams.timings[block].items()
                if timing.copies > 1
            }
        return {
            copies: formula.any_of([there for there in long if long[there] >= copies])
            for copies in sorted(set(long.values()))
        }

    @staticmethod
    def _count(formula: Formula, working: Literal, built: dict[int, Literal]) -> Terms:
        steps = pairwise([1, *built])
        return {working: 1} | {formula.both(working, built[b]): b - a for a, b in steps}

    def _add_block(
        self, formula: Formula, block: int, options: list[int], here: int, who: int, when: int
    ) -> None:
        """Adds a block's variables, hinted at station `here`, worker `who` and start `when`."""
        at = {station: formula.flag(station == here) for station in options}
        by_number: dict[int, list[Literal]] = {}
        for station, there in at.items():
            self.hosts[station][block] = there
            if self.places[station] == 1:
                self.does[station][0][block] = there
                if self._has_starts(station):
                    by_number.setdefault(0, []).append(there)
                continue
            for worker in self._reach[block] or range(self.places[station]):
                blocks = self.does[station][worker]
                blocks[block] = formula.flag(station == here and worker == who)
                by_number.setdefault(worker, []).append(blocks[block])
        self.at.append(at)
        self.numbered.append({n: formula.any_of(flags) for n, flags in by_number.items()})

        first, last = (options[0], options[-1]) if options else (0, 0)
        self.station.append(formula.integer(first, last, here))
        if self.scheduled:
            latest = max(0, self.longest - self.duration[block])
            self.start.append(formula.integer(0, latest, when))
            moment = here * self.stride + min(when, latest)
            self.moment.append(
                formula.integer(first * self.stride, last * self.stride + latest, moment)
            )


def size(problem: Problem) -> int:
    """The measure of a model's size: how many literals place a block with a worker and, where
    there are transitions, two blocks with one."""
    seats = problem.seats
    places_before = np.concatenate(([0], np.cumsum(seats)))
    anywhere = (problem.sites.sizes() == 0) & (problem.first <= problem.last)
    ranges = places_before[problem.last[anywhere] + 1] - places_before[problem.first[anywhere]]
    sites, blocks = problem.sites.items, problem.sites.owners()
    in_range = (problem.first[blocks] <= sites) & (sites <= problem.last[blocks])
    placements = int(ranges.sum() + seats[sites[in_range]].sum())
    placements *= 1 + (
        len(problem.roster.available) // tuning.PEOPLE_PER_SIZE if problem.roster else 0
    )
    if not problem.transitions:
        return placements
    enter, leave, listed = (
        np.bincount(stations, minlength=problem.stations + 1)
        for stations in (problem.first[anywhere], problem.last[anywhere] + 1, sites[in_range])
    )
    hosts = (np.cumsum(enter - leave) + listed)[:-1]
    # A pair's own variables and rows outweigh what each worker adds to it.
    pairs = min(int(hosts @ hosts), problem.blocks**2) * tuning.SIZE_OF_A_PAIR
    return placements + (int((hosts * hosts) @ seats) // tuning.SEATS_PER_SIZE + pairs) // 2


def building_work(problem: Problem) -> float:
    """What it takes to write the model, which CP-SAT's own clock leaves out."""
    return tuning.WORK_PER_CHOICE * size(problem)


def is_too_large(problem: Problem) -> bool:
    """Whether the pairs of blocks, or the people, would take too much time and memory to write."""
    if problem.transitions and problem.blocks > tuning.MOST_BLOCKS_IN_ROUNDS:
        return True
    return (
        bool(problem.transitions or problem.roster) and size(problem) > tuning.MOST_SIZE_OF_ROUNDS
    )


def _options(problem: Problem) -> Iterator[list[int]]:
    """For each block, the stations that may take it, in order."""
    places = problem.places.tolist()
    ranges = zip(problem.first.tolist(), problem.last.tolist(), strict=True)
    for sites, (first, last) in zip(problem.sites.rows(), ranges, strict=True):
        stations = sites or range(first, last + 1)
        yield [station for station in stations if first <= station <= last and places[station]]
