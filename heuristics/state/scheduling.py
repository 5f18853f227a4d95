"""The schedule inside one station: timing its queue, and finding a block's best place in it."""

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
from taktline.heuristics.state.round_insertion import enqueue_in_round
from taktline.heuristics.state.rounds import keep_rounds, schedule_rounds


@kernel
def schedule(layout: Layout, station: Record) -> float:
    """Gives the station's blocks their starts. Returns the violation that waiting causes."""
    if layout.has_rounds:
        return schedule_rounds(layout, station)
    epoch = new_epoch(layout, station)
    index = layout.blocks[station.queue].next
    while index != station.queue:
        block = layout.blocks[index]
        run_block(layout, block, block.predecessors, epoch)
        block.start = block.clock - block.duration - epoch
        index = block.next
    delay = 0.0
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        if seat.clock - epoch > seat.load:
            violation = time_violation(layout.scales, station, seat.clock - epoch)
            delay += violation - time_violation(layout.scales, station, seat.load)
    return delay


@kernel
def enqueue(layout: Layout, index: int) -> int:
    """Puts a seated block where in its station's queue it makes the shortest path through it.

    Returns the length of that path. It is NEVER if the queue has one of the block's successors
    before one of its predecessors; the block is in the queue even so.
    """
    if layout.has_rounds:
        return enqueue_in_round(layout, index)
    new = layout.blocks[index]
    station = layout.stations[new.station]
    mark = mark_neighbours(layout, new)

    # Backward: the time that the rest of the queue would need after the new block, at each place.
    epoch = successors_need = new_epoch(layout, station)
    awaited = 0
    layout.blocks[station.queue].tail = 0
    at = layout.blocks[station.queue].previous
    while at != station.queue:
        block = layout.blocks[at]
        run_block(layout, block, block.successors, epoch)
        if block.mark == mark:
            successors_need = max(successors_need, block.clock)
        awaited += block.mark == -mark
        block.tail = free_at(layout, new, successors_need) - epoch
        at = block.previous

    # Forward: when it could start there.
    epoch = ready = new_epoch(layout, station)
    shortest, best = NEVER, station.queue
    at = layout.blocks[station.queue].next
    while True:
        block = layout.blocks[at]
        path = free_at(layout, new, ready) - epoch + new.duration + block.tail
        if awaited == 0 and path < shortest:
            shortest, best = path, block.previous
        if at == station.queue or block.mark == mark:
            break
        run_block(layout, block, block.predecessors, epoch)
        if block.mark == -mark:
            awaited -= 1
            ready = max(ready, block.clock)
        at = block.next
    link(layout, index, best)
    return shortest


@inlined
def keep_schedule(layout: Layout, station: Record, delay: float) -> None:
    """Makes the schedule that was worked out last the station's own."""
    station.delay = delay
    if layout.has_rounds:
        keep_rounds(layout, station)
