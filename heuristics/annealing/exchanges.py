"""Lists the exchanges of up to two blocks for two between two workers.

Where hardly any time is idle, a move must change both loads by nearly an exact amount. Few single
blocks match so closely, and many pairs do.
"""

from taktline.heuristics.annealing.moves import propose
from taktline.heuristics.annealing.neighbours import can_go, moves_alone, room
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below
from taktline.heuristics.state.costs import NO_BLOCK, least_seat_cost, seat_delta
from taktline.heuristics.state.eligibility import reaches
from taktline.heuristics.state.layout import MOST_CANDIDATES, Layout, Record


@kernel
def draw_partner(layout: Layout, block: Record, station: Record) -> int:
    """Draws a manned seat there for the block to exchange with, or gives -1."""
    skip = below(layout.rng, max(1, station.crew))
    for seat in range(station.seats, station.seats_end):
        skip -= layout.seats[seat].blocks > 0
        if skip < 0:
            can_join = seat != block.seat and reaches(block, layout.seats[seat])
            return seat if can_join and moves_alone(block) else -1
    return -1


@kernel
def list_exchanges(layout: Layout, index: int, seat: int, allowance: float) -> int:
    """Lists the exchanges that bring the block to the seat, and whose loads are affordable.

    They go into the layout's `exchanges`, as many as fit. Returns the count. Swaps of one block for
    one are left to the other moves.
    """
    blocks, candidates, block = layout.blocks, layout.candidates, layout.blocks[index]
    source, block.station = block.station, layout.seats[seat].station
    theirs = _list_movable(layout, seat, block.seat, index, 0)
    listed = _list_movable(layout, block.seat, seat, index, theirs)
    block.station = source
    least, most = _affordable_gains(layout, layout.seats[block.seat], layout.seats[seat], allowance)
    found = 0
    for mate in range(theirs - 1, listed):
        has_mate = mate >= theirs
        given = block.duration + (blocks[candidates[mate]].duration if has_mate else 0)
        for one in range(theirs):
            rest = given - blocks[candidates[one]].duration
            if rest < least:
                continue
            layout.counters[0].effort += 1 + (theirs - one) // 4
            for two in range(one if has_mate else one + 1, theirs):
                gain = rest - (blocks[candidates[two]].duration if two > one else 0)
                if least <= gain <= most and found < len(layout.exchanges):
                    exchange = layout.exchanges[found]
                    exchange.mate = candidates[mate] if has_mate else NO_BLOCK
                    exchange.one = candidates[one]
                    exchange.two = candidates[two] if two > one else NO_BLOCK
                    exchange.cost = _added_cost(layout, block, layout.seats[seat], exchange, gain)
                    found += exchange.cost <= allowance
    return found


@inlined
def _affordable_gains(
    layout: Layout, own: Record, other: Record, allowance: float
) -> tuple[int, int]:
    """The least and the most time that the other seat can take over."""
    scales = layout.scales
    here, there = layout.stations[own.station], layout.stations[other.station]
    spare = allowance + own.cost + other.cost
    spare -= least_seat_cost(scales, here) + least_seat_cost(scales, there)
    return -room(scales, here, own, spare), room(scales, there, other, spare)


@inlined
def _added_cost(layout: Layout, block: Record, other: Record, exchange: Record, time: int) -> float:
    """The cost of an exchange by the two seats' loads and strains, if the other gains the time."""
    blocks, own = layout.blocks, layout.seats[block.seat]
    strain = block.strain - blocks[exchange.one].strain
    strain += blocks[exchange.mate].strain if exchange.mate != NO_BLOCK else 0
    strain -= blocks[exchange.two].strain if exchange.two != NO_BLOCK else 0
    layout.counters[0].effort += 1
    return seat_delta(layout, own, 0, -time, -strain) + seat_delta(layout, other, 0, time, strain)


@kernel
def _list_movable(layout: Layout, seat: int, to: int, skipped: int, listed: int) -> int:
    """Adds the seat's blocks that could go to the other to the candidates. Returns the count."""
    station, target = layout.stations[layout.seats[seat].station], layout.seats[to]
    at = layout.blocks[station.queue].next
    while at != station.queue and listed < MOST_CANDIDATES:
        block = layout.blocks[at]
        layout.counters[0].effort += 1
        is_own = block.seat == seat and at != skipped
        if is_own and reaches(block, target) and can_go(layout, block, target.station):
            layout.candidates[listed] = at
            listed += 1
        at = block.next
    return listed


@inlined
def propose_exchange(layout: Layout, index: int, seat: int, exchange: Record) -> int:
    """Proposes an exchange of the block with the seat. Returns the count of changes."""
    own = layout.blocks[index].seat
    count = propose(layout, propose(layout, 0, index, seat), exchange.one, own)
    # A mate may need the block to go too, so it is queued after it.
    if exchange.mate != NO_BLOCK:
        count = propose(layout, count, exchange.mate, seat)
    return count if exchange.two == NO_BLOCK else propose(layout, count, exchange.two, own)


@kernel
def keeps_precedence(layout: Layout, count: int) -> bool:
    """Whether the proposed changes do so together. Listing looked at each by itself."""
    moves, keeps = layout.moves[:count], True
    for move in moves:
        layout.blocks[move.block].station = layout.seats[move.seat].station
    for move in moves:
        keeps &= can_go(layout, layout.blocks[move.block], layout.seats[move.seat].station)
    for move in moves:
        block = layout.blocks[move.block]
        block.station = layout.seats[block.seat].station
    return keeps
