"""A station's queue, and the clocks of a pass over it.

Workers, zones and blocks each have a `clock`: when they are next free, or done. Every pass over a
queue counts from a new epoch, later than all clocks, so none ever needs to be set back, and a
predecessor at another station holds nothing up.
"""

from taktline.heuristics.kernels.decorators import inlined, kernel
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
def new_epoch(layout: Layout, station: Record) -> int:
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
def free_at(layout: Layout, block: Record, time: int) -> int:
    """When the block's worker and zones are free, from `time` on. Length 0 needs neither."""
    if block.duration:
        time = max(time, layout.seats[block.seat].clock)
        for zone in linked(layout, block.zones):
            time = max(time, layout.zone_clocks[zone])
    return time


@inlined
def run_block(layout: Layout, block: Record, waits_for: Record, earliest: int) -> None:
    """Starts the block as soon as it can, and advances the clocks to its end.

    Every compiled pass over a station times its blocks here, forward or backward.
    """
    time = free_at(layout, block, earliest)
    for other in linked(layout, waits_for):
        if not layout.is_u or layout.blocks[other].leg == block.leg:
            time = max(time, layout.blocks[other].clock)
    block.clock = time = time + block.duration
    if block.duration:
        layout.seats[block.seat].clock = time
        for zone in linked(layout, block.zones):
            layout.zone_clocks[zone] = time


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


@inlined
def mark_neighbours(layout: Layout, block: Record) -> int:
    """Gives the block's successors on its leg a new mark, and its predecessors the negated one."""
    layout.counters[0].mark += 1
    mark: int = layout.counters[0].mark
    for before in linked(layout, block.predecessors):
        layout.blocks[before].mark = -mark * (layout.blocks[before].leg == block.leg)
    for after in linked(layout, block.successors):
        layout.blocks[after].mark = mark * (layout.blocks[after].leg == block.leg)
    return mark
