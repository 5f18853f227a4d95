"""Some stations, with the blocks now on them, as a problem of its own.

The blocks stay inside, so nothing that is done to a window can break a rule outside it. Stretches
of the line that do not overlap can be searched at the same time.
"""

from random import Random
from typing import NamedTuple

import numpy as np

from taktline.model.problem.lists import Ints
from taktline.model.problem.problem import Plan, Problem, leaders
from taktline.model.problem.reshaping import restricted


class Window(NamedTuple):
    """A part of a line, as a problem of its own, and where it lies in the whole."""

    problem: Problem
    plan: Plan
    """What the whole line's plan does here, in the window's own numbers."""
    stations: Ints
    blocks: Ints
    """The stations and the blocks, in order and in the whole line's numbers."""

    def without(self, people: Ints) -> "Window":
        """The window that may not take these idle people, since another one may."""
        if not (roster := self.problem.roster):
            return self
        is_available = roster.is_available.copy()
        is_available[people] = False
        roster = roster._replace(is_available=is_available)
        return self._replace(problem=self.problem._replace(roster=roster))

    def still_holds(self, whole: Plan) -> bool:
        """Whether the whole line's plan has these very blocks on these stations."""
        return np.array_equal(_blocks_on(whole, self.stations), self.blocks)

    def pasted(self, part: Plan, whole: Plan) -> Plan:
        """The whole line's plan, with `part` in this window."""
        pasted = Plan(*(column.copy() for column in whole))
        placed = part._replace(station=self.stations[part.station])
        for column, own in zip(pasted, placed, strict=True):
            column[..., self.blocks] = own
        return pasted


def cut_window(problem: Problem, plan: Plan, stations: range | Ints) -> Window:
    """The stations are in order, and need not be side by side. All idle people come along.

    On a U, so does any station with a block that is tied to one of theirs.
    """
    stations = _with_tied(problem, plan, np.asarray(stations, np.int64))
    blocks = _blocks_on(plan, stations)
    first, last = problem.first.copy(), problem.last.copy()
    first[blocks], last[blocks] = free_ranges(problem, plan, blocks)
    part = restricted(problem._replace(first=first, last=last), blocks, stations)
    if problem.u_shaped:
        kept = np.append(stations, 2 * problem.stations - 1 - stations[::-1])
        earliest, latest = _free_passages(problem, plan, blocks)
        barred = np.searchsorted(kept, earliest), len(kept) - np.searchsorted(kept, latest, "right")
        part = part._replace(barred_passages=np.column_stack(barred))
    if roster := problem.roster:
        is_busy = np.isin(np.arange(len(roster.is_available)), np.delete(plan.people, blocks, 1))
        part = part._replace(roster=roster._replace(is_available=roster.is_available & ~is_busy))
    positions = np.searchsorted(stations, plan.station[blocks])
    return Window(part, plan.of_blocks(blocks)._replace(station=positions), stations, blocks)


def _with_tied(problem: Problem, plan: Plan, stations: Ints) -> Ints:
    """A window with only a part of a tie could not see that it is torn."""
    for ties in (problem.tied_workers, problem.tied_stations):
        if ties.items.size:
            at, tie = plan.station[ties.items], ties.owners()
            others = np.setdiff1d(at[np.isin(tie, tie[np.isin(at, stations)])], stations)
            if others.size:
                return _with_tied(problem, plan, np.union1d(stations, others))
    return stations


def _blocks_on(plan: Plan, stations: Ints) -> Ints:
    return np.flatnonzero(np.isin(plan.station, stations))


def free_ranges(problem: Problem, plan: Plan, blocks: Ints) -> tuple[Ints, Ints]:
    """The first and last station of each block of some whole stations, while all others stay."""
    first, last = _free_passages(problem, plan, blocks)
    if not problem.u_shaped:
        return first, last
    turn = 2 * problem.stations - 1
    first, last = np.minimum(first, turn - last), np.minimum(last, turn - first)
    return np.maximum(first, problem.first[blocks]), np.minimum(last, problem.last[blocks])


def _free_passages(problem: Problem, plan: Plan, blocks: Ints) -> tuple[Ints, Ints]:
    stays, passage = np.ones(problem.blocks, bool), problem.passages(plan)
    stays[blocks] = False
    leader = leaders(problem.same_station, problem.blocks)[blocks]
    first, last = problem.first.copy(), problem.last.copy()
    if problem.u_shaped:
        first, last = problem.barred_passages.T.copy()
        last = 2 * problem.stations - 1 - last
    for bound, tighter, links in (
        (first, np.maximum, problem.predecessors.take(blocks)),
        (last, np.minimum, problem.successors.take(blocks)),
    ):
        fixed = stays[links.items]
        tighter.at(bound, leader[links.owners()[fixed]], passage[links.items[fixed]])
    return first[leader], last[leader]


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
