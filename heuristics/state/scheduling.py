"""The schedule inside one station: timing its queue, and finding a block's best place in it.

Workers, zones and blocks each have a `clock`: when they are next free, or done. Every pass over a
queue counts from a new epoch, later than all clocks, so none ever needs to be set back, and a
predecessor at another station holds nothing up.
"""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import time_violation
from taktline.heuristics.state.layout import Layout, Record, linked

NEVER = 1 << 62


@inlined
def unlink(layout: Layout, index: int) -> None:
    """Takes a block out of its queue."""
    block = layout.blocks[index]
    layout.blocks[block.previous].next = block.next
    layout.blocks[block.next].previous = block.previous


@inlined
def link(layout: Layout, index: int, after: int) -> None:
    """Puts a block into a queue, behind the record `after`."""
    block = layout.blocks[index]
    block.previous, block.next = after, layout.blocks[after].next
    layout.blocks[after].next = layout.blocks[block.next].previous = index


@kernel
def _reset_clocks(layout: Layout) -> None:
    for block in layout.blocks:
        block.clock = 0
    for seat in layout.seats:
        seat.clock = 0
    for zone in range(len(layout.zone_clocks)):
        layout.zone_clocks[zone] = 0
    layout.counters[0].epoch = 0


@inlined
def _new_epoch(layout: Layout, station: Record) -> int:
    """A time after all clocks, with room for one pass over the station before the next."""
    counters = layout.counters[0]
    if counters.epoch > NEVER // 2:
        _reset_clocks(layout)
    epoch: int = counters.epoch + 1
    counters.epoch = epoch
    for index in range(station.seats, station.seats_end):
        counters.epoch += layout.seats[index].load
        counters.effort += layout.seats[index].blocks
    return epoch


@inlined
def _free_at(layout: Layout, block: Record, time: int) -> int:
    """When the block's worker and zones are free, from `time` on. Length 0 needs neither."""
    if block.duration:
        time = max(time, layout.seats[block.seat].clock)
        for zone in linked(layout, block.zones):
            time = max(time, layout.zone_clocks[zone])
    return time


@inlined
def _run_block(layout: Layout, block: Record, waits_for: Record, epoch: int) -> None:
    """Starts the block as early as it can, and advances the clocks to its end."""
    time = _free_at(layout, block, epoch)
    for other in linked(layout, waits_for):
        time = max(time, layout.blocks[other].clock)
    block.clock = time = time + block.duration
    if block.duration:
        layout.seats[block.seat].clock = time
        for zone in linked(layout, block.zones):
            layout.zone_clocks[zone] = time


@kernel
def schedule(layout: Layout, station: Record) -> float:
    """Gives the station's blocks their starts. Returns the violation that waiting causes."""
    epoch = _new_epoch(layout, station)
    index = layout.blocks[station.queue].next
    while index != station.queue:
        block = layout.blocks[index]
        _run_block(layout, block, block.predecessors, epoch)
        block.start = block.clock - block.duration - epoch
        index = block.next
    delay = 0.0
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        if seat.clock - epoch > seat.load:
            delay += time_violation(layout.scales, seat.clock - epoch) - time_violation(
                layout.scales, seat.load
            )
    return delay


@kernel
def sort_queue(layout: Layout, station: Record) -> None:
    """Puts a scheduled queue in order of start, so that a place in it stands for a moment."""
    index = layout.blocks[station.queue].next
    while index != station.queue:
        block = layout.blocks[index]
        following, after = block.next, block.previous
        while after != station.queue and layout.blocks[after].start > block.start:
            after = layout.blocks[after].previous
        if after != block.previous:
            unlink(layout, index)
            link(layout, index, after)
        index = following


@kernel
def enqueue(layout: Layout, index: int) -> int:
    """Puts a seated block where in its station's queue it makes the shortest path through it.

    Returns the length of that path. It is NEVER if the queue has one of the block's successors
    before one of its predecessors; the block is in the queue even so.
    """
    new = layout.blocks[index]
    station = layout.stations[new.station]
    layout.counters[0].mark += 1
    mark = layout.counters[0].mark
    for before in linked(layout, new.predecessors):
        layout.blocks[before].mark = -mark
    for after in linked(layout, new.successors):
        layout.blocks[after].mark = mark

    # Backward: the time that the rest of the queue would need after the new block, at each place.
    epoch = successors_need = _new_epoch(layout, station)
    awaited = 0
    layout.blocks[station.queue].tail = 0
    at = layout.blocks[station.queue].previous
    while at != station.queue:
        block = layout.blocks[at]
        _run_block(layout, block, block.successors, epoch)
        if block.mark == mark:
            successors_need = max(successors_need, block.clock)
        awaited += block.mark == -mark
        block.tail = _free_at(layout, new, successors_need) - epoch
        at = block.previous

    # Forward: when it could start there.
    epoch = ready = _new_epoch(layout, station)
    shortest, best = NEVER, station.queue
    at = layout.blocks[station.queue].next
    while True:
        block = layout.blocks[at]
        path = _free_at(layout, new, ready) - epoch + new.duration + block.tail
        if awaited == 0 and path < shortest:
            shortest, best = path, block.previous
        if at == station.queue or block.mark == mark:
            break
        _run_block(layout, block, block.predecessors, epoch)
        if block.mark == -mark:
            awaited -= 1
            ready = max(ready, block.clock)
        at = block.next
    link(layout, index, best)
    return shortest
