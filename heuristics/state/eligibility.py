"""The stations and places that a block may go to."""

from taktline.heuristics.kernels.decorators import inlined
from taktline.heuristics.state.layout import Layout, Record, linked


@inlined
def station_range(layout: Layout, block: Record) -> tuple[int, int]:
    """The first and last station that the block's group can move to while the rest stays."""
    first, last = block.first, block.last
    for index in range(block.group, block.group_end):
        member = layout.blocks[index]
        for before in linked(layout, member.predecessors):
            if before < block.group:
                first = max(first, layout.blocks[before].station)
        for after in linked(layout, member.successors):
            if after >= block.group_end:
                last = min(last, layout.blocks[after].station)
    return first, last


@inlined
def suits(layout: Layout, block: Record, station: int) -> bool:
    """Whether the station has the block's tools, and is eligible."""
    sites = linked(layout, block.sites)
    low, high = 0, len(sites)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if sites[middle] <= station else (low, middle)
    return high == 0 or bool(sites[low] == station)


@inlined
def reaches(block: Record, seat: Record) -> bool:
    """Whether a worker at the seat's place could do the block."""
    return not block.out_of_reach & seat.place_bit
