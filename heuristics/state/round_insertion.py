"""Finds a block's best place in its worker's round: a short detour, and no overrun."""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import time_violation
from taktline.heuristics.state.layout import Layout, Record
from taktline.heuristics.state.queues import (
    NEVER,
    free_at,
    link,
    mark_neighbours,
    new_epoch,
    run_block,
)
from taktline.heuristics.state.round_tables import NONE
from taktline.heuristics.state.rounds import between, detour, is_partner
from taktline.heuristics.state.tuning import PATH_COST
from taktline.model.problem.transition_times import FORWARD, RETURNING


@kernel
def enqueue_in_round(layout: Layout, index: int) -> int:
    """Queues a seated block at its best place. Returns an estimate of the path through it."""
    tables, scales, new = layout.rounds, layout.scales, layout.blocks[index]
    station, own = layout.stations[new.station], tables.seats[new.seat]
    mark = mark_neighbours(layout, new)
    awaited = _note_tails(layout, station, index, mark)
    first, last = own.first, own.last
    length = layout.seats[new.seat].load + own.transition_time

    epoch = ready = latest = _begin_pass(layout, station)
    before, after = NONE, first
    added = detour(layout, index, before, after, first, last)
    least, shortest, best = float(NEVER), NEVER, station.queue
    at = layout.blocks[station.queue].next
    while True:
        block = layout.blocks[at]
        if awaited == 0:
            home = index if first == NONE else first
            onward = between(layout, index, home, RETURNING) if after == NONE else 0
            start = free_at(layout, new, _arrival(layout, index, ready, before, False)) - epoch
            path = max(start + new.duration + max(block.tail, onward), length + added)
            cost = time_violation(scales, station, path)
            cost += scales.per_time * (scales.transition_cost * added + PATH_COST * path)
            if is_partner(layout, index, block.previous):
                cost = -1.0
            if cost < least:
                least, shortest, best = cost, path, block.previous
        if at == station.queue or block.mark == mark:
            break
        latest = max(latest, _run(layout, at, epoch, False))
        if block.mark == -mark:
            awaited -= 1
            ready = max(ready, block.clock)
        if block.seat == new.seat:
            before, after = at, tables.blocks[at].after
            added = detour(layout, index, before, after, first, last)
        at = block.next
    layout.counters[0].epoch = latest
    link(layout, index, best)
    return shortest


@kernel
def _note_tails(layout: Layout, station: Record, index: int, mark: int) -> int:
    """For each place in the queue, the time that the rest would need after the new block.

    It also notes the round that the block joins. Returns how many predecessors are in the queue.
    """
    tables, new = layout.rounds, layout.blocks[index]
    epoch = successors_need = latest = _begin_pass(layout, station)
    own = tables.seats[new.seat]
    own.first, own.transition_time, awaited = NONE, 0, 0
    at = layout.blocks[station.queue].next
    while at != station.queue and own.first == NONE:
        if layout.blocks[at].seat == new.seat:
            own.first = at
        at = layout.blocks[at].next

    last, layout.blocks[station.queue].tail = NONE, 0
    at = layout.blocks[station.queue].previous
    while at != station.queue:
        block, earliest = layout.blocks[at], epoch
        if block.seat == new.seat:
            tables.blocks[at].after = own.last
            if own.last == NONE:
                last, gap = at, between(layout, at, own.first, RETURNING)
                earliest += gap
            else:
                gap = between(layout, at, own.last, FORWARD)
            own.transition_time += gap
        latest = max(latest, _run(layout, at, earliest, True))
        if block.mark == mark:
            successors_need = max(successors_need, block.clock)
        awaited += block.mark == -mark
        arrival = _arrival(layout, index, successors_need, own.last, True)
        block.tail = free_at(layout, new, arrival) - epoch
        at = block.previous
    own.last = last
    layout.counters[0].epoch = latest
    return awaited


@inlined
def _begin_pass(layout: Layout, station: Record) -> int:
    for at in range(station.seats, station.seats_end):
        layout.rounds.seats[at].last = NONE
    return new_epoch(layout, station)


@inlined
def _arrival(layout: Layout, index: int, time: int, neighbour: int, backward: bool) -> int:
    """When the worker can be at the block, coming from its neighbour, from `time` on."""
    if neighbour == NONE:
        return time
    origin, destination = (index, neighbour) if backward else (neighbour, index)
    gap = between(layout, origin, destination, FORWARD)
    return max(time, int(layout.blocks[neighbour].clock) + gap)


@kernel
def _run(layout: Layout, index: int, time: int, backward: bool) -> int:
    """Does a block as early as it can be done, in time that may run backward. Returns its end."""
    block = layout.blocks[index]
    own = layout.rounds.seats[block.seat]
    waits_for = block.successors if backward else block.predecessors
    run_block(layout, block, waits_for, _arrival(layout, index, time, own.last, backward))
    own.last = index
    layout.counters[0].effort += 1
    return int(block.clock)
