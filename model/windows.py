"""A stretch of stations, with the blocks now on it, as a problem of its own.

The blocks stay inside, so nothing that is done to a window can break a rule outside it, and windows
that do not overlap can be searched at the same time.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from taktline.model.lists import Ints
from taktline.model.problem import Plan, Problem


class Window(NamedTuple):
    problem: Problem
    plan: Plan
    """What the whole line's plan does here, in the window's own numbers."""
    stations: range
    blocks: Ints
    """The stations and the blocks, in the whole line's numbers."""

    def still_holds(self, whole: Plan) -> bool:
        """Whether the whole line's plan has these very blocks on these stations."""
        inside = (whole.station >= self.stations.start) & (whole.station < self.stations.stop)
        return np.array_equal(np.flatnonzero(inside), self.blocks)

    def pasted(self, part: Plan, whole: Plan) -> Plan:
        """The whole line's plan, with `part` in this window."""
        station, worker, start = (column.copy() for column in whole)
        station[self.blocks] = part.station + self.stations.start
        worker[self.blocks] = part.worker
        start[self.blocks] = part.start
        return Plan(station, worker, start)


def cut_window(problem: Problem, plan: Plan, stations: range) -> Window:
    begin, end = stations.start, stations.stop
    blocks = np.flatnonzero((plan.station >= begin) & (plan.station < end))
    part = Plan(plan.station[blocks] - begin, plan.worker[blocks], plan.start[blocks])
    return Window(restricted(problem, blocks, stations), part, stations, blocks)


def restricted(problem: Problem, blocks: Ints, stations: range) -> Problem:
    """The problem of doing these blocks at these stations, where each has one that it may use."""
    begin, end = stations.start, stations.stop
    block_number = np.full(problem.blocks, -1)
    block_number[blocks] = np.arange(len(blocks))
    station_number = np.full(problem.stations, -1)
    station_number[begin:end] = np.arange(end - begin)
    return problem._replace(
        open_ended=False,
        places=problem.places[begin:end].copy(),
        duration=problem.duration[blocks],
        strain=problem.strain[blocks],
        predecessors=problem.predecessors.take(blocks).renumbered(block_number),
        successors=problem.successors.take(blocks).renumbered(block_number),
        zones=problem.zones.take(blocks),
        first=np.maximum(problem.first[blocks], begin) - begin,
        last=np.minimum(problem.last[blocks], end - 1) - begin,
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
