"""Exchanges of up to two blocks for two, which lower the overload where hardly any time is idle.

There a move must leave both workers' loads nearly as they are. Few single blocks match so closely,
and many pairs do.
"""

from math import log

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.aim_costs import AimWeights, placement_delta
from taktline.heuristics.annealing.aim_neighbours import attempt_with_aims, draw_target
from taktline.heuristics.annealing.moves import propose
from taktline.heuristics.annealing.neighbours import can_go
from taktline.heuristics.annealing.order_costs import expected_delta
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.state.layout import MOST_CANDIDATES, Layout, Record


@kernel
def try_exchange(layout: Layout, weights: AimWeights, index: int, temperature: float) -> None:
    """Looks for an exchange of this block with one worker, and makes the first that is accepted."""
    block, target = layout.blocks[index], draw_target(layout, weights, index)
    layout.counters[0].effort += 4
    if target < 0 or block.group_end - block.group > 1 or block.extra_copies:
        return
    seat = _manned_seat(layout, layout.stations[target])
    if seat < 0 or seat == block.seat:
        return
    source, block.station = block.station, target
    theirs = _list_movable(layout, seat, source, index, 0)
    listed = _list_movable(layout, block.seat, target, index, theirs)
    block.station = source
    allowance = -temperature * log(uniform(layout.rng))
    _try_listed(layout, weights, index, seat, theirs, listed, allowance)


@inlined
def _manned_seat(layout: Layout, station: Record) -> int:
    """Draws one, or gives -1 if the station is empty."""
    skip = below(layout.rng, max(1, station.crew))
    for seat in range(station.seats, station.seats_end):
        skip -= layout.seats[seat].blocks > 0
        if skip < 0:
            return seat
    return -1


@kernel
def _list_movable(layout: Layout, seat: int, target: int, skipped: int, listed: int) -> int:
    """Adds the seat's blocks that could go to the station to the candidates. Returns the count."""
    station = layout.stations[layout.seats[seat].station]
    at = layout.blocks[station.queue].next
    while at != station.queue and listed < MOST_CANDIDATES:
        block = layout.blocks[at]
        layout.counters[0].effort += 1
        if block.seat == seat and at != skipped and can_go(layout, block, target):
            layout.candidates[listed] = at
            listed += 1
        at = block.next
    return listed


@inlined
def _try_listed(
    layout: Layout,
    weights: AimWeights,
    index: int,
    seat: int,
    theirs: int,
    listed: int,
    allowance: float,
) -> None:
    """So many of the listed candidates are on the other seat. The rest are the block's *mates*."""
    blocks, candidates, own = layout.blocks, layout.candidates, layout.blocks[index].seat
    source, target = layout.seats[own].station, layout.seats[seat].station
    least, most = -_idle(layout, own), _idle(layout, seat)
    for mate in range(theirs - 1, listed):
        has_mate = mate >= theirs
        given = blocks[index].duration + (blocks[candidates[mate]].duration if has_mate else 0)
        for one in range(theirs):
            rest = given - blocks[candidates[one]].duration
            if rest < least:
                continue
            layout.counters[0].effort += 1 + (theirs - one) // 4
            for two in range(one if has_mate else one + 1, theirs):
                gain = rest - (blocks[candidates[two]].duration if two > one else 0)
                if not least <= gain <= most:
                    continue
                # A mate may need the block to go too, so it is queued after it.
                count = propose(layout, propose(layout, 0, index, seat), candidates[one], own)
                if has_mate:
                    count = propose(layout, count, candidates[mate], seat)
                if two > one:
                    count = propose(layout, count, candidates[two], own)
                if _is_promising(layout, weights, count, allowance) and attempt_with_aims(
                    layout, weights, count, source, target, allowance
                ):
                    return


@inlined
def _idle(layout: Layout, at: int) -> int:
    seat = layout.seats[at]
    return int(layout.stations[seat.station].time - seat.load)


@kernel
def _is_promising(layout: Layout, weights: AimWeights, count: int, allowance: float) -> bool:
    """Whether the exchange is cheap enough by moves and overload, and keeps precedence."""
    moves = layout.moves[:count]
    cost = expected_delta(weights.orders, moves, moves[1].seat, moves[0].seat)
    for move in moves:
        old = layout.blocks[move.block].seat
        cost += placement_delta(layout, weights, move.block, old, move.seat)
    layout.counters[0].effort += 2 * tuning.EXPECTED_EFFORT
    return cost <= allowance and _keeps_precedence(layout, count)


@inlined
def _keeps_precedence(layout: Layout, count: int) -> bool:
    moves, keeps = layout.moves[:count], True
    for move in moves:
        layout.blocks[move.block].station = layout.seats[move.seat].station
    for move in moves:
        keeps &= can_go(layout, layout.blocks[move.block], layout.seats[move.seat].station)
    for move in moves:
        block = layout.blocks[move.block]
        block.station = layout.seats[block.seat].station
    return keeps
