"""Settles a line of few people who stand one behind the other, by what each crew can get done.

A *crew* is a set of people, as the bits of a number. A *front* is a set of blocks with all their
predecessors. In whatever order a crew stands, only its largest fronts matter to those who follow.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.fronts import Fronts, list_loads, loads_of, new_fronts
from taktline.heuristics.beam.lone_line import LoneLine, lone_plan
from taktline.heuristics.beam.search import BeamResult
from taktline.heuristics.kernels.bits import bit_count
from taktline.heuristics.kernels.decorators import entry, expanded, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints

GOES_ON, TOO_LARGE = -1, -2
"""What a slice of the search ends with, unless that is the front of all blocks."""


class Crews(NamedTuple):
    """The fronts of the crews so far, and the arrays that the next crew's are worked out in."""

    stations: int
    kept: NDArray[np.int32]
    starts: NDArray[np.int32]
    """The largest fronts of one crew after another, and where those of each crew begin."""
    by_size: Ints
    """For each number of blocks, the first of a linked list of the fronts that the crew reaches."""
    largest: Ints
    """The words of those that no other contains."""
    least: Ints
    """Each block's least time among the people who are not in the crew."""


def suits_crews(problem: Problem) -> bool:
    """Whether the search can take a problem that `is_lone`, and has one place at each station."""
    people = len(problem.roster.is_available) if problem.roster else 0
    is_small = 0 < people <= tuning.MOST_IN_CREWS and problem.blocks <= 128
    return is_small and not problem.u_shaped


def search_crews(
    problem: Problem, line: LoneLine, backward: bool, stations: int, budget: Budget
) -> BeamResult:
    """Finds a plan on at most so many stations, or that there is none, unless that is too much."""
    fronts, count = new_fronts(line, backward), 1 << len(line.times)
    crews = Crews(
        stations,
        kept=np.zeros(tuning.MOST_KEPT_FRONTS, np.int32),
        starts=np.append(0, np.ones(count)).astype(np.int32),
        by_size=np.zeros(problem.blocks + 1, np.int64),
        largest=np.zeros((tuning.MOST_FRONTS, 2), np.int64),
        least=np.zeros(problem.blocks, np.int64),
    )
    crew, outcome = 1, GOES_ON
    while crew < count and outcome == GOES_ON and not budget.stopped():
        crew, outcome, effort = _advance(fronts, crews, crew)
        budget.spend(effort / tuning.CREW_EFFORT_PER_WORK + tuning.WORK_PER_CALL)
    if outcome < 0:
        return BeamResult(None, exhaustive=crew == count)
    return BeamResult(_trace_back(problem, line, fronts, crews, crew, outcome, backward), False)


@entry
def _advance(front_arrays: Fronts, crew_arrays: Crews, crew: int) -> tuple[int, int, int]:
    """Takes the crews from this one on. Returns where it stopped, the outcome and the effort."""
    fronts, crews = by_reference(front_arrays), by_reference(crew_arrays)
    cursor = fronts.cursor[0]
    cursor.effort = 0
    while crew < len(crews.starts) - 1 and cursor.effort < tuning.EFFORT_PER_SLICE:
        crews.starts[crew + 1] = crews.starts[crew]
        if bit_count(crew) <= crews.stations:
            if not _list_all_loads(fronts, crews, crew):
                return crew, TOO_LARGE if cursor.is_full else GOES_ON, cursor.effort
            outcome = _keep(fronts, crews, crew) if _gather(fronts, crews, crew) else GOES_ON
            if outcome != GOES_ON:
                return crew, outcome, cursor.effort
        crew += 1
    return crew, GOES_ON, cursor.effort


@expanded
def _without(crews: Crews, crew: int, person: int) -> NDArray[np.int32]:
    """The fronts of the rest of the crew, or none if the person is not in it."""
    rest = crew & ~(1 << person)
    return crews.kept[crews.starts[rest] : crews.starts[rest + (crew >> person & 1)]]


@kernel
def _list_all_loads(fronts: Fronts, crews: Crews, crew: int) -> bool:
    """Lists what each member can add to the fronts of the rest. Says whether it got through."""
    cursor = fronts.cursor[0]
    for person in range(len(fronts.times)):
        for front in _without(crews, crew, person):
            if not fronts.listed[front, person, 1]:
                list_loads(fronts, front, person)
                if cursor.is_full or cursor.effort > 2 * tuning.EFFORT_PER_SLICE:
                    return False
    return True


@kernel
def _gather(fronts: Fronts, crews: Crews, crew: int) -> int:
    """Sorts the fronts that the crew reaches by their size, and counts them."""
    count = effort = 0
    for person in range(len(fronts.times)):
        for front in _without(crews, crew, person):
            for number in loads_of(fronts, front, person):
                grown, effort = fronts.records[number], effort + 4
                if grown.crew != crew:
                    grown.crew, grown.link = crew, crews.by_size[grown.size]
                    crews.by_size[grown.size], count = number, count + 1
    fronts.cursor[0].effort += effort + 2 * len(fronts.times)
    return count


@kernel
def _keep(fronts: Fronts, crews: Crews, crew: int) -> int:
    """Keeps the largest fronts that leave the other people a chance. Returns the outcome."""
    if crews.by_size[-1]:
        return int(crews.by_size[-1])
    room, count, cursor = _read_idle(fronts, crews, crew), 0, fronts.cursor[0]
    for size in range(len(crews.by_size) - 1, 0, -1):
        while crews.by_size[size]:
            number = crews.by_size[size]
            front, at = fronts.records[number], 0
            crews.by_size[size] = front.link
            low, high, largest = front.words[0], front.words[1], crews.largest
            while at < count and (low & ~largest[at, 0]) | (high & ~largest[at, 1]):
                at += 1
            cursor.effort += at + 10
            if at < count:
                continue
            largest[count, 0], largest[count, 1], count, rest = low, high, count + 1, 0
            for block, time in enumerate(crews.least):
                rest += time & ((low if block < 64 else high) >> (block & 63) & 1) - 1
            if crews.starts[crew + 1] == len(crews.kept) or count > tuning.MOST_FRONTS_OF_CREW:
                return TOO_LARGE
            crews.kept[crews.starts[crew + 1]] = number
            crews.starts[crew + 1] += rest <= room
    cursor.effort += len(crews.least) * (count + len(fronts.times)) // 2
    return GOES_ON


@inlined
def _read_idle(fronts: Fronts, crews: Crews, crew: int) -> int:
    """Fills in the least times. Returns the time that the stations after the crew have."""
    people, least = len(fronts.times), crews.least
    room = (min(people, crews.stations) - bit_count(crew)) * fronts.cycle
    for block in range(len(least)):
        least[block] = room + 1
    for person in range(people):
        for block in range(0 if crew >> person & 1 else len(least)):
            time = fronts.times[person, block]
            least[block] = min(least[block], time if time <= fronts.cycle else room + 1)
    return int(room)


def _trace_back(
    problem: Problem,
    line: LoneLine,
    fronts: Fronts,
    crews: Crews,
    crew: int,
    front: int,
    backward: bool,
) -> Plan:
    station, people = np.zeros((2, problem.blocks), np.int64)
    while crew:
        words = fronts.records["words"][front].copy().view(np.uint8)
        is_done = np.unpackbits(words, count=problem.blocks, bitorder="little") > 0
        person, front = next(
            (person, int(before))
            for person in range(len(line.times))
            if (rest := crew ^ 1 << person) < crew
            for before in crews.kept[crews.starts[rest] : crews.starts[rest + 1]]
            if front in fronts.grown[slice(*fronts.listed[before, person])]
        )
        crew ^= 1 << person
        station[is_done], people[is_done] = crew.bit_count(), person
    if backward:
        station, people = station.max() - station[::-1], people[::-1]
    return lone_plan(problem, line, station, people)
