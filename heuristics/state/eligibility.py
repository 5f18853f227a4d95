"""The stations and places that a block may go to."""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.layout import Layout, Record, linked, station_count


@inlined
def station_range(layout: Layout, block: Record) -> tuple[int, int]:
    """The first and last station that the block's group can move to while the rest stays."""
    if layout.is_u:
        first, last = passage_range(layout, block)
        end = 2 * station_count(layout) - 1
        return max(block.first, min(first, end - last)), min(block.last, last, end - first)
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


@kernel
def passage_range(layout: Layout, block: Record) -> tuple[int, int]:
    """On a U, the first and last passage that the block's group can take while the rest stays."""
    end = 2 * station_count(layout) - 1
    first, last = block.barred_passages[0], end - block.barred_passages[1]
    for member in layout.blocks[block.group : block.group_end]:
        for before in linked(layout, member.predecessors):
            if before < block.group:
                first = max(first, _passage(layout.blocks[before], end))
        for after in linked(layout, member.successors):
            if after >= block.group_end:
                last = min(last, _passage(layout.blocks[after], end))
    return first, last


@inlined
def _passage(block: Record, end: int) -> int:
    return int(end - block.station if block.leg else block.station)


@inlined
def set_leg(layout: Layout, block: Record, leg: int) -> None:
    """Puts the block on a leg of a U, where it holds the zones of that leg's workpiece."""
    shift, block.leg = (leg - block.leg) * layout.zone_links, leg
    block.zones[0] += shift
    block.zones[1] += shift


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
