"""Fills one station under every rule, with the blocks that are due and those that fit."""

import numpy as np

from taktline.heuristics.construction import tuning
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import (
    added_overuse,
    clashes,
    fullness,
    reseat,
    strain_violation,
    time_violation,
)
from taktline.heuristics.state.eligibility import set_leg, suits
from taktline.heuristics.state.layout import Layout, Record, linked, station_count
from taktline.heuristics.state.queues import NEVER, link, sort_queue, unlink
from taktline.heuristics.state.restaffing import settle
from taktline.heuristics.state.scheduling import enqueue, schedule
from taktline.heuristics.state.tuning import CLASH_VIOLATION
from taktline.model.problem.lists import Ints


@kernel
def fill(layout: Layout, at: int, crew: int, due: Ints, waiting: Ints) -> tuple[float, float]:
    """Places the due blocks, then others that fit. Returns the work and the violation."""
    station = layout.stations[at]
    violation, forced = 0.0, 0
    for leader in due:
        if not is_unplaced(layout, leader):
            continue
        _turn(layout, layout.blocks[leader], 0)
        forced += violation > 0
        if forced > tuning.MOST_FORCED_BLOCKS:
            _stack(layout, layout.blocks[leader], station)
        else:
            violation += _place_group(layout, layout.blocks[leader], station, crew, True)
    if forced > tuning.MOST_FORCED_BLOCKS:
        if layout.has_people:
            settle(layout, station)
        return 0.0, violation
    misses = 0
    for leader in waiting:
        block = layout.blocks[leader]
        if block.first <= at and _is_ready(layout, block) and suits(layout, block, at):
            misses += _place_group(layout, block, station, crew, False) > 0
            if misses > tuning.LOOK_AHEAD * crew:
                break
    layout.counters[0].effort += len(waiting) // 4
    work = 0.0
    for index in range(station.seats, station.seats_end):
        seat, share = layout.seats[index], station.per_copy
        work += station.copies * fullness(layout.scales, seat.load * share, seat.strain * share)
    return work, violation


@inlined
def empty(layout: Layout, station: Record) -> None:
    """Takes back all that `fill` has placed there."""
    while layout.blocks[station.queue].next != station.queue:
        _remove(layout, layout.blocks[station.queue].next)
    if layout.has_people:
        settle(layout, station)


@inlined
def is_unplaced(layout: Layout, index: int) -> bool:
    """Whether the block still waits, past the line's end."""
    return bool(layout.blocks[index].station == station_count(layout))


@inlined
def _is_ready(layout: Layout, leader: Record) -> bool:
    """Whether a group is not placed yet, and all that it follows is.

    On a U it is also ready once all that follows it is placed. It is then put on the way back.
    """
    if not is_unplaced(layout, leader.group):
        return False
    for leg in range(1 + layout.is_u):
        if not _waits(layout, leader, leg):
            _turn(layout, leader, leg)
            return True
    return False


@inlined
def _waits(layout: Layout, leader: Record, leg: int) -> bool:
    for member in layout.blocks[leader.group : leader.group_end]:
        for other in linked(layout, member.successors if leg else member.predecessors):
            if is_unplaced(layout, other) and not leader.group <= other < leader.group_end:
                return True
    return False


@inlined
def _turn(layout: Layout, leader: Record, leg: int) -> None:
    for member in layout.blocks[leader.group : leader.group_end if layout.is_u else 0]:
        set_leg(layout, member, leg)


@kernel
def _place_group(layout: Layout, leader: Record, station: Record, crew: int, due: bool) -> float:
    """Places a same-station group, and returns its violation. Only a due one stays with any."""
    total = 0.0
    for index in range(leader.group, leader.group_end):
        violation = _place(layout, index, station, crew, due)
        total += violation
        if violation and not due:
            for placed in range(leader.group, index):
                _remove(layout, placed)
            break
    if layout.has_people:
        settle(layout, station)
    return total


@kernel
def _place(layout: Layout, index: int, station: Record, crew: int, due: bool) -> float:
    """Seats a block with the least violation, and then the most slack. Returns the violation."""
    scales, block = layout.scales, layout.blocks[index]
    seats = range(station.seats, station.seats + min(crew, station.crew + 1))
    if layout.has_places:
        seats = range(station.seats, station.seats_end)
    if block.leader != index:
        seats = range(layout.blocks[block.leader].seat, layout.blocks[block.leader].seat + 1)
    best, best_seat, best_after = (np.inf, np.inf), -1, -1
    for at in seats:
        seat = layout.seats[at]
        if not seat.blocks and station.crew >= crew:
            continue
        violation = CLASH_VIOLATION * clashes(layout, block, at)
        violation += added_overuse(layout, block, seat.station)
        is_full = seat.load + block.duration > station.time and not block.extra_copies
        if not due and (violation or is_full):
            continue
        reseat(layout, index, at)
        violation += strain_violation(scales, seat, seat.strain)
        violation += CLASH_VIOLATION * (block.is_unfit or block.is_short)
        if due or not violation:
            overrun, path = _try_in_queue(layout, index, station)
            violation += overrun
            if (due or not violation) and (violation, path) < best:
                best, best_seat, best_after = (violation, path), at, int(block.previous)
            unlink(layout, index)
        reseat(layout, index, len(layout.seats) - 1)
    if best_seat >= 0:
        reseat(layout, index, best_seat)
        link(layout, index, best_after)
        schedule(layout, station)
        sort_queue(layout, station)
    return best[0]


@inlined
def _try_in_queue(layout: Layout, index: int, station: Record) -> tuple[float, float]:
    """Queues a seated block. Returns the violation of time, and a figure to choose a seat by."""
    scales, seat = layout.scales, layout.seats[layout.blocks[index].seat]
    if layout.appends:
        link(layout, index, layout.blocks[station.queue].previous)
        if not schedule(layout, station) and seat.load <= station.time:
            return 0.0, float(layout.blocks[index].start - station.time)
        unlink(layout, index)
    path = enqueue(layout, index)
    if not layout.has_rounds or path == NEVER:
        return time_violation(scales, station, max(path, seat.load)), float(path)
    violation = schedule(layout, station) + time_violation(scales, station, seat.load)
    transition_time = station.new_transition_cost / (scales.transition_cost * scales.per_time)
    return violation, path + tuning.DETOUR_WEIGHT * transition_time


@inlined
def _stack(layout: Layout, leader: Record, station: Record) -> None:
    for index in range(leader.group, leader.group_end):
        reseat(layout, index, station.seats)
        link(layout, index, layout.blocks[station.queue].previous)


@kernel
def _remove(layout: Layout, index: int) -> None:
    unlink(layout, index)
    reseat(layout, index, len(layout.seats) - 1)
