"""Chooses the legs of a move on a U. The moves themselves speak only of stations and seats."""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below
from taktline.heuristics.state.eligibility import passage_range, set_leg
from taktline.heuristics.state.layout import Layout, Record, station_count


@kernel
def choose_legs(layout: Layout, count: int) -> bool:
    """Puts each block of the proposed changes on a leg, by chance where both keep precedence.

    Says whether all of them keep it. If not, the legs stay as they were.
    """
    moves, wanted, keeps = layout.moves[:count], below(layout.rng, 2), True
    for move in moves:
        block = layout.blocks[move.block]
        move.old_leg, block.station = block.leg, layout.seats[move.seat].station
    for move in moves:
        block = layout.blocks[move.block]
        stays = block.station == layout.seats[block.seat].station
        if not (stays and block.group_end - block.group > 1):
            set_leg(layout, block, wanted if _may_take(layout, block, wanted) else 1 - wanted)
    for move in moves:
        block = layout.blocks[move.block]
        keeps &= _may_take(layout, block, block.leg)
        keeps &= block.leg == layout.blocks[block.group].leg
    for move in moves:
        block = layout.blocks[move.block]
        block.station = layout.seats[block.seat].station
    layout.counters[0].effort += 6 * count
    if not keeps:
        restore_legs(layout, count)
    return keeps


@kernel
def restore_legs(layout: Layout, count: int) -> None:
    """Takes back what `choose_legs` has changed."""
    for move in layout.moves[:count]:
        set_leg(layout, layout.blocks[move.block], move.old_leg)


@inlined
def _may_take(layout: Layout, block: Record, leg: int) -> bool:
    first, last = passage_range(layout, block)
    passage = 2 * station_count(layout) - 1 - block.station if leg else block.station
    return bool(first <= passage <= last)
