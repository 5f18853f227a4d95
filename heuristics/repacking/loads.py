"""Loads that float along the line. Each has a *position*, which only keeps the order of precedence.

Blocks are numbered by their length here, so that those which fit a gap are a range.
"""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam.simple_line import row, starts_in_turn
from taktline.heuristics.kernels.decorators import expanded, inlined
from taktline.heuristics.kernels.rng import Rng, below, new_rng
from taktline.heuristics.repacking import tuning
from taktline.heuristics.state.layout import Floats, Records
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints, Lists

LINE_END = 1 << 30
OTHER_IS_BEFORE, OTHER_IS_AFTER = 1, 2
LOAD = np.dtype([*((name, np.int64) for name in ("size", "time", "position")), ("price", "f8")])
FIRST, LAST, REST_FIRST, REST_LAST, ROOM = range(5)
"""The rows of `Packing.notes`: the positions that a block can take, those that the rest of its load
can, and the time that the rest leaves."""


class Packing(NamedTuple):
    """A valid plan of a simple line."""

    cycle: int
    blocks: Ints
    """The blocks' numbers in the problem."""
    legs: Ints
    """The leg of a U that each block stays on, by the block's number in the problem."""
    duration: Ints
    predecessors: Lists
    successors: Lists
    load_of: Ints
    loads: Records
    members: Ints
    prices: Floats
    gains: Floats
    """Between searches, what learning has added to each price."""
    notes: Ints
    """They are taken once in a sweep, and only pick the exchanges that are worth a look."""
    partners: Ints
    rng: Rng

    @property
    def workers(self) -> int:
        """The number of loads that are not empty."""
        return int(np.count_nonzero(self.loads["size"]))


def new_packing(problem: Problem, plan: Plan | None, seed: int) -> Packing:
    """The loads of a valid plan, or else one for each block."""
    station = plan.station if plan else np.arange(problem.blocks)
    legs = plan.leg if plan else np.zeros_like(station)
    order, count = np.argsort(problem.duration, kind="stable"), problem.blocks
    rank, duration = np.argsort(order), problem.duration[order]
    _, load_of, sizes = np.unique(station[order], return_inverse=True, return_counts=True)
    loads = np.zeros(len(sizes), LOAD)
    loads["size"] = sizes
    loads["position"] = np.arange(1, len(sizes) + 1) * (LINE_END // (len(sizes) + 1))
    np.add.at(loads["time"], load_of, duration)
    # An exchange passes through a load with one block too many.
    most = 1 + int(np.searchsorted(np.cumsum(duration), problem.cycle, side="right"))
    members = np.zeros((len(sizes), most), np.int64)
    members[np.arange(most) < sizes[:, None]] = np.argsort(load_of, kind="stable")
    # On the way back precedence runs the other way, and from one leg to the other it always holds.
    arcs = np.array([problem.predecessors.items, problem.predecessors.owners()])
    arcs = arcs[:, legs[arcs[0]] == legs[arcs[1]]]
    earlier, later = rank[np.where(legs[arcs[0]], arcs[::-1], arcs)]
    return Packing(
        problem.cycle,
        order,
        legs,
        duration,
        Lists.grouped(later, earlier, count),
        Lists.grouped(earlier, later, count),
        load_of,
        loads,
        members,
        prices=np.zeros(count),
        gains=np.zeros(count),
        notes=np.zeros((5, count), np.int64),
        partners=np.zeros(tuning.SCANNED + 1, np.int64),
        rng=new_rng(seed),
    )


def plan_of(packing: Packing) -> Plan:
    """The loads as stations, in the order of their positions."""
    rank, loads = np.argsort(packing.blocks), packing.load_of
    order = packing.loads["position"][loads] * len(packing.loads) + loads
    station = np.unique(order, return_inverse=True)[1][rank]
    starts = starts_in_turn(station, packing.duration[rank])
    return Plan.simple(station, np.zeros_like(station), starts)._replace(leg=packing.legs)


@expanded
def blocks_of(packing: Packing, load: int) -> Ints:
    """A load's blocks, in no order."""
    return packing.members[load, : packing.loads[load].size]


@inlined
def shift(packing: Packing, block: int, target: int) -> None:
    """Moves a block to another load."""
    source, at = packing.load_of[block], 0
    here, there = packing.loads[source], packing.loads[target]
    while packing.members[source, at] != block:
        at += 1
    here.size -= 1
    packing.members[source, at] = packing.members[source, here.size]
    packing.members[target, there.size], packing.load_of[block] = block, target
    there.size += 1
    time, price = packing.duration[block], packing.prices[block]
    here.time, here.price = here.time - time, here.price - price
    there.time, there.price = there.time + time, there.price + price


@inlined
def span(packing: Packing, load: int, other: int) -> tuple[int, int, int]:
    """The first and the last position that a load can take, and its links with the other one."""
    first, last, links = 0, LINE_END, 0
    for block in blocks_of(packing, load):
        for before in row(packing.predecessors, block):
            at = packing.load_of[before]
            links |= OTHER_IS_BEFORE * (at == other)
            first = max(first, (packing.loads[at].position + 1) * ((at != load) & (at != other)))
        for after in row(packing.successors, block):
            at = packing.load_of[after]
            links |= OTHER_IS_AFTER * (at == other)
            is_free = (at == load) | (at == other)
            last = min(last, packing.loads[at].position - 1 + 2 * LINE_END * is_free)
    return first, last, links


@inlined
def place_both(packing: Packing, one: int, other: int) -> bool:
    """Gives two changed loads positions that keep precedence, or says that there are none."""
    first, last, links = span(packing, one, other)
    if first > last or links == OTHER_IS_BEFORE | OTHER_IS_AFTER:
        return False
    others_first, others_last, _ = span(packing, other, one)
    others_last = min(others_last, last - 1) if links == OTHER_IS_BEFORE else others_last
    others_first = max(others_first, first + 1) if links == OTHER_IS_AFTER else others_first
    if others_first > others_last:
        return False
    position = _keep_within(packing, other, others_first, others_last)
    first = max(first, position + 1) if links == OTHER_IS_BEFORE else first
    _keep_within(packing, one, first, min(last, position - 1) if links == OTHER_IS_AFTER else last)
    return True


@inlined
def _keep_within(packing: Packing, at: int, first: int, last: int) -> int:
    load = packing.loads[at]
    if not first <= load.position <= last:
        load.position = first + below(packing.rng, last - first + 1)
    return int(load.position)
