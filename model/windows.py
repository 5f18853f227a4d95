"""Some stations, with the blocks now on them, as a problem of its own.

The blocks stay inside, so nothing that is done to a window can break a rule outside it. Stretches
of the line that do not overlap can be searched at the same time.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from taktline.model.lists import Ints
from taktline.model.problem import Plan, Problem, leaders


class Window(NamedTuple):
    problem: Problem
    plan: Plan
    """What the whole line's plan does here, in the window's own numbers."""
    stations: Ints
    blocks: Ints
    """The stations and the blocks, in order and in the whole line's numbers."""

    def still_holds(self, whole: Plan) -> bool:
        """Whether the whole line's plan has these very blocks on these stations."""
        return np.array_equal(_blocks_on(whole, self.stations), self.blocks)

    def pasted(self, part: Plan, whole: Plan) -> Plan:
        """The whole line's plan, with `part` in this window."""
        station, worker, start = (column.copy() for column in whole)
        station[self.blocks] = self.stations[part.station]
        worker[self.blocks] = part.worker
        start[self.blocks] = part.start
        return Plan(station, worker, start)


def cut_window(problem: Problem, plan: Plan, stations: range | Ints) -> Window:
    """The stations are in order, and need not be side by side."""
    stations = np.asarray(stations, np.int64)
    blocks = _blocks_on(plan, stations)
    first, last = problem.first.copy(), problem.last.copy()
    first[blocks], last[blocks] = leeway(problem, plan, blocks)
    part = restricted(problem._replace(first=first, last=last), blocks, stations)
    positions = np.searchsorted(stations, plan.station[blocks])
    return Window(part, Plan(positions, plan.worker[blocks], plan.start[blocks]), stations, blocks)


def _blocks_on(plan: Plan, stations: Ints) -> Ints:
    return np.flatnonzero(np.isin(plan.station, stations))


def leeway(problem: Problem, plan: Plan, blocks: Ints) -> tuple[Ints, Ints]:
    """The first and last station of each block while all others stay. It takes whole stations."""
    stays = np.ones(problem.blocks, bool)
    stays[blocks] = False
    leader = leaders(problem.same_station, problem.blocks)[blocks]
    first, last = problem.first.copy(), problem.last.copy()
    for bound, tighter, links in (
        (first, np.maximum, problem.predecessors.take(blocks)),
        (last, np.minimum, problem.successors.take(blocks)),
    ):
        fixed = stays[links.items]
        tighter.at(bound, leader[links.owners()[fixed]], plan.station[links.items[fixed]])
    return first[leader], last[leader]


def restricted(problem: Problem, blocks: Ints, stations: range | Ints) -> Problem:
    """The problem of doing these blocks at these stations, where each has one that it may use."""
    stations = np.asarray(stations, np.int64)
    block_number = np.full(problem.blocks, -1)
    block_number[blocks] = np.arange(len(blocks))
    station_number = np.full(problem.stations, -1)
    station_number[stations] = np.arange(len(stations))
    return problem._replace(
        open_ended=False,
        places=problem.places[stations],
        duration=problem.duration[blocks],
        strain=problem.strain[blocks],
        predecessors=problem.predecessors.take(blocks).renumbered(block_number),
        successors=problem.successors.take(blocks).renumbered(block_number),
        zones=problem.zones.take(blocks),
        first=np.searchsorted(stations, problem.first[blocks]),
        last=np.searchsorted(stations, problem.last[blocks], side="right") - 1,
        sites=problem.sites.take(blocks).renumbered(station_number),
        same_worker=problem.same_worker.renumbered(block_number).groups(),
        same_station=problem.same_station.renumbered(block_number).groups(),
        different_workers=problem.different_workers.renumbered(block_number).groups(),
        different_stations=problem.different_stations.renumbered(block_number).groups(),
    )


def with_stations(problem: Problem, count: int) -> Problem:
    """An open-ended problem on exactly `count` stations. Too few leave a block's range empty."""
    return problem._replace(
        places=np.full(count, problem.places[0]), last=problem.last + count - problem.stations
    )


def stretch_around(
    centre: int, sizes: list[int], free: list[bool], blocks: int, random: Random
) -> range:
    """Free stations on either side of the centre, until they hold so many blocks."""
    begin, end, held = centre, centre + 1, sizes[centre]
    lean = random.uniform(0.2, 0.8)
    while True:
        # An empty station costs nothing, and is somewhere to go.
        back = begin > 0 and free[begin - 1] and (held < blocks or not sizes[begin - 1])
        ahead = end < len(free) and free[end] and (held < blocks or not sizes[end])
        if back and (not ahead or random.random() < lean):
            begin -= 1
            held += sizes[begin]
        elif ahead:
            held += sizes[end]
            end += 1
        else:
            return range(begin, end)


def without_gaps(problem: Problem, plan: Plan) -> Plan:
    """On an open-ended line, the plan with no empty station before its last."""
    if not problem.open_ended:
        return plan
    return plan._replace(station=np.unique(plan.station, return_inverse=True)[1])
