"""Builds a balance under every rule, station by station, taking the most urgent blocks first."""

from random import Random

import numpy as np

from taktline.heuristics.construction import tuning
from taktline.heuristics.construction.urgency import by_urgency
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.arranging import clear, snapshot
from taktline.heuristics.state.costs import (
    clashes,
    fullness,
    reseat,
    strain_violation,
    time_violation,
)
from taktline.heuristics.state.eligibility import suits
from taktline.heuristics.state.layout import (
    Layout,
    Record,
    linked,
    new_layout,
    station_count,
)
from taktline.heuristics.state.queues import NEVER, link, sort_queue, unlink
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scheduling import enqueue, keep_schedule, schedule
from taktline.heuristics.state.scored import Scored
from taktline.heuristics.state.tuning import CLASH_VIOLATION, EFFORT_PER_WORK, SLICE_WORK
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.reshaping import mirrored, mirrored_plan


def construct_at_random(
    problem: Problem, scales: CostScales, random: Random, budget: Budget
) -> Plan | None:
    """Builds a randomized plan, from either end of the line. None if the budget ends first."""
    backward = random.random() < 0.5
    oriented = mirrored(problem) if backward else problem
    layout = new_layout(oriented, scales)
    noise = np.random.default_rng(random.getrandbits(32)).uniform(
        *tuning.STRETCH_NOISE, problem.blocks
    )
    order = by_urgency(layout, random.uniform(*tuning.STRETCHES) * noise)
    if not (built := construct(layout, order, random.uniform(*tuning.MIN_FULLNESSES), budget)):
        return None
    return mirrored_plan(oriented, built.plan) if backward else built.plan


def construct(layout: Layout, order: Ints, min_fullness: float, budget: Budget) -> Scored | None:
    """Builds a plan from the blocks in `order`, which must keep precedence.

    A station gets one more worker where they would be busy for `min_fullness` of the cycle, or
    where blocks that cannot wait for a later station need one. None if the budget ends first.
    """
    clear(layout)
    waiting = order[layout.blocks["group"][order] == order]
    due = Lists.grouped(layout.blocks["last"][waiting], waiting, len(layout.stations))
    first, station = layout.blocks["first"], layout.blocks["station"]
    at, unplaced = 0, len(layout.stations) - 1
    while waiting.size and at < unplaced:
        if budget.stopped():
            return None
        until = min(at + tuning.STRIDE, unplaced)
        at, effort = _advance(layout, at, until, due, waiting[first[waiting] < until], min_fullness)
        waiting = waiting[station[waiting] == unplaced]
        budget.spend(effort / EFFORT_PER_WORK)
    return snapshot(layout)


@entry
def _advance(
    arrays: Layout, at: int, until: int, due: Lists, waiting: Ints, min_fullness: float
) -> tuple[int, int]:
    """Fills stations for a slice of work. Returns the next station, and the effort."""
    layout = by_reference(arrays)
    counters = layout.counters[0]
    placed, begin = 0, counters.effort
    while at < until and counters.effort - begin < SLICE_WORK * EFFORT_PER_WORK:
        if placed == len(waiting):
            return until, counters.effort - begin
        urgent = waiting[placed : placed + tuning.HORIZON]
        _fill_with_best_crew(
            layout, at, due.items[due.starts[at] : due.starts[at + 1]], urgent, min_fullness
        )
        placed += _drop_placed(layout, urgent)
        at += 1
    return at, counters.effort - begin


@kernel
def _fill_with_best_crew(
    layout: Layout, at: int, due: Ints, waiting: Ints, min_fullness: float
) -> None:
    """Tries each size of crew at a station, and fills it with the best."""
    station = layout.stations[at]
    best_crew, best_value = 0, -np.inf
    for crew in range(1, station.places + 1):
        work, violation = _fill(layout, at, crew, due, waiting)
        manned = station.crew
        value = work - min_fullness * manned * station.copies - tuning.VIOLATION_WEIGHT * violation
        while layout.blocks[station.queue].next != station.queue:
            _remove(layout, layout.blocks[station.queue].next)
        if value > best_value:
            best_crew, best_value = crew, value
        elif manned < crew or (violation == 0 and crew > best_crew + 1):
            break
    if best_crew:
        _fill(layout, at, best_crew, due, waiting)
        keep_schedule(layout, station, schedule(layout, station))


@inlined
def _drop_placed(layout: Layout, waiting: Ints) -> int:
    """Moves those that still wait to the back, and returns how many do not."""
    placed = len(waiting)
    for k in range(len(waiting) - 1, -1, -1):
        if _is_unplaced(layout, waiting[k]):
            placed -= 1
            waiting[placed] = waiting[k]
    return placed


@kernel
def _fill(layout: Layout, at: int, crew: int, due: Ints, waiting: Ints) -> tuple[float, float]:
    """Places the due blocks, then others that fit. Returns the work and the violation."""
    station = layout.stations[at]
    violation, forced = 0.0, 0
    for leader in due:
        if not _is_unplaced(layout, leader):
            continue
        forced += violation > 0
        if forced > tuning.MOST_FORCED_BLOCKS:
            _stack(layout, layout.blocks[leader], station)
        else:
            violation += _place_group(layout, layout.blocks[leader], station, crew, True)
    if forced > tuning.MOST_FORCED_BLOCKS:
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
def _is_unplaced(layout: Layout, index: int) -> bool:
    return bool(layout.blocks[index].station == station_count(layout))


@inlined
def _is_ready(layout: Layout, leader: Record) -> bool:
    """Whether a group is not placed yet, and all that it follows is."""
    for index in range(leader.group, leader.group_end):
        for before in linked(layout, layout.blocks[index].predecessors):
            if before < leader.group and _is_unplaced(layout, before):
                return False
    return _is_unplaced(layout, leader.group)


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
        is_full = seat.load + block.duration > station.time and not block.extra_copies
        if not due and (violation or is_full):
            continue
        reseat(layout, index, at)
        violation += strain_violation(scales, station, seat.strain)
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
    path = enqueue(layout, index)
    if not layout.has_rounds or path == NEVER:
        return time_violation(scales, station, path), float(path)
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
