"""Builds a balance under every rule, station by station, taking the most urgent blocks first."""

from random import Random

import numpy as np

from taktline.heuristics.annealing.neighbours import suits
from taktline.heuristics.construction.urgency import by_urgency
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.arranging import clear, snapshot
from taktline.heuristics.state.costs import CLASH, clashes, fullness, overrun, overstrain, reseat
from taktline.heuristics.state.layout import (
    EFFORT_PER_WORK,
    SLICE,
    Layout,
    Record,
    linked,
    new_layout,
    station_count,
)
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scheduling import NEVER, enqueue, link, schedule, sort_queue, unlink
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.reshaping import mirrored, mirrored_plan

LOOK_AHEAD = 30
"""For each worker, how many ready blocks may fail to fit before a station counts as full."""
HORIZON = 3000
"""How many of the most urgent blocks a station looks at, so that long lines take linear time."""
STRIDE = 50
"""Stations manned at one go. Blocks that none of them can take do not count towards the horizon."""
HOPELESS = 500
"""Blocks due at a broken station, past which the rest are only stacked up: fitting is quadratic."""


def construct_at_random(
    problem: Problem, scales: CostScales, random: Random, budget: Budget
) -> Plan | None:
    """A different plan each time, built from either end of the line."""
    backward = random.random() < 0.5
    facing = mirrored(problem) if backward else problem
    layout = new_layout(facing, scales)
    noise = np.random.default_rng(random.getrandbits(32)).uniform(0.5, 1.5, problem.blocks)
    order = by_urgency(layout, random.uniform(1, 3) * noise)
    if not (built := construct(layout, order, random.uniform(0.5, 0.9), budget)):
        return None
    return mirrored_plan(facing, built.plan) if backward else built.plan


def construct(layout: Layout, order: Ints, thrift: float, budget: Budget) -> Scored | None:
    """Takes the blocks in an order that keeps precedence. None if the budget ends first.

    A station gets one more worker where they would be busy for `thrift` of the cycle, or where
    blocks that cannot wait for a later station need one.
    """
    clear(layout)
    waiting = order[layout.blocks["group"][order] == order]
    due = Lists.grouped(layout.blocks["last"][waiting], waiting, len(layout.stations))
    first, station = layout.blocks["first"], layout.blocks["station"]
    at, unplaced = 0, len(layout.stations) - 1
    while waiting.size and at < unplaced:
        if budget.stopped():
            return None
        until = min(at + STRIDE, unplaced)
        at, effort = _advance(layout, at, until, due, waiting[first[waiting] < until], thrift)
        waiting = waiting[station[waiting] == unplaced]
        budget.spend(effort / EFFORT_PER_WORK)
    return snapshot(layout)


@entry
def _advance(
    arrays: Layout, at: int, until: int, due: Lists, waiting: Ints, thrift: float
) -> tuple[int, int]:
    """Mans stations for a slice of work. Returns the next station, and the effort."""
    layout = by_reference(arrays)
    tally = layout.tally[0]
    placed, begin = 0, tally.effort
    while at < until and tally.effort - begin < SLICE * EFFORT_PER_WORK:
        if placed == len(waiting):
            return until, tally.effort - begin
        urgent = waiting[placed : placed + HORIZON]
        _man(layout, at, due.items[due.starts[at] : due.starts[at + 1]], urgent, thrift)
        placed += _strike_placed(layout, urgent)
        at += 1
    return at, tally.effort - begin


@kernel
def _man(layout: Layout, at: int, due: Ints, waiting: Ints, thrift: float) -> None:
    """Fills a station with the crew that pays best."""
    station = layout.stations[at]
    best_crew, best_value = 0, -np.inf
    for crew in range(1, station.seats_end - station.seats + 1):
        work, fault = _fill(layout, at, crew, due, waiting)
        value, manned = work - thrift * station.crew - 100 * fault, station.crew
        while layout.blocks[station.queue].next != station.queue:
            _remove(layout, layout.blocks[station.queue].next)
        if value > best_value:
            best_crew, best_value = crew, value
        elif manned < crew or (fault == 0 and crew > best_crew + 1):
            break
    if best_crew:
        _fill(layout, at, best_crew, due, waiting)
        station.delay = schedule(layout, station)


@inlined
def _strike_placed(layout: Layout, waiting: Ints) -> int:
    """Moves those that still wait to the back, and returns how many do not."""
    placed = len(waiting)
    for k in range(len(waiting) - 1, -1, -1):
        if _waits(layout, waiting[k]):
            placed -= 1
            waiting[placed] = waiting[k]
    return placed


@kernel
def _fill(layout: Layout, at: int, crew: int, due: Ints, waiting: Ints) -> tuple[float, float]:
    """Returns the work that the crew took on, in workers, and the fault of what it had to."""
    station = layout.stations[at]
    fault, forced = 0.0, 0
    for leader in due:
        if not _waits(layout, leader):
            continue
        forced += fault > 0
        if forced > HOPELESS:
            _stack(layout, layout.blocks[leader], station)
        else:
            fault += _place_group(layout, layout.blocks[leader], station, crew, True)
    if forced > HOPELESS:
        return 0.0, fault
    misses = 0
    for leader in waiting:
        block = layout.blocks[leader]
        if block.first <= at and _is_ready(layout, block) and suits(layout, block, at):
            misses += _place_group(layout, block, station, crew, False) > 0
            if misses > LOOK_AHEAD * crew:
                break
    layout.tally[0].effort += len(waiting) // 4
    work = 0.0
    for index in range(station.seats, station.seats_end):
        work += fullness(layout.scales, layout.seats[index].load, layout.seats[index].strain)
    return work, fault


@inlined
def _waits(layout: Layout, index: int) -> bool:
    return bool(layout.blocks[index].station == station_count(layout))


@inlined
def _is_ready(layout: Layout, leader: Record) -> bool:
    """Whether a group is not placed yet, and all that it follows is."""
    for index in range(leader.group, leader.group_end):
        for before in linked(layout, layout.blocks[index].predecessors):
            if before < leader.group and _waits(layout, before):
                return False
    return _waits(layout, leader.group)


@kernel
def _place_group(layout: Layout, leader: Record, station: Record, crew: int, due: bool) -> float:
    """Places a same-station group, and returns its fault. Only one that is due stays with any."""
    total = 0.0
    for index in range(leader.group, leader.group_end):
        fault = _place(layout, index, station, crew, due)
        total += fault
        if fault and not due:
            for placed in range(leader.group, index):
                _remove(layout, placed)
            break
    return total


@kernel
def _place(layout: Layout, index: int, station: Record, crew: int, due: bool) -> float:
    """Seats a block where it has the least fault, and of those where it leaves the most slack."""
    scales, block = layout.scales, layout.blocks[index]
    seats = range(station.seats, station.seats + min(crew, station.crew + 1))
    if block.leader != index:
        seats = range(layout.blocks[block.leader].seat, layout.blocks[block.leader].seat + 1)
    best, best_seat, best_after = (np.inf, NEVER), -1, -1
    for at in seats:
        seat = layout.seats[at]
        fault = overstrain(scales, seat.strain + block.strain) + CLASH * clashes(layout, block, at)
        if not due and (fault or seat.load + block.duration > scales.cycle):
            continue
        reseat(layout, index, at)
        path = enqueue(layout, index)
        fault += overrun(scales, path)
        if (due or not fault) and (fault, path) < best:
            best, best_seat, best_after = (fault, path), at, int(block.previous)
        _remove(layout, index)
    if best_seat >= 0:
        reseat(layout, index, best_seat)
        link(layout, index, best_after)
        schedule(layout, station)
        sort_queue(layout, station)
    return best[0]


@inlined
def _stack(layout: Layout, leader: Record, station: Record) -> None:
    for index in range(leader.group, leader.group_end):
        reseat(layout, index, station.seats)
        link(layout, index, layout.blocks[station.queue].previous)


@kernel
def _remove(layout: Layout, index: int) -> None:
    unlink(layout, index)
    reseat(layout, index, len(layout.seats) - 1)
