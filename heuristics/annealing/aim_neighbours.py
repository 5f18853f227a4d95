"""The moves of annealing, weighed with a weights."""

from math import log

from taktline.heuristics.annealing.aim_costs import AimWeights, quote, transfer
from taktline.heuristics.annealing.moves import attempt, propose
from taktline.heuristics.annealing.neighbours import (
    NEARBY,
    can_swap,
    propose_group,
    station_range,
    suits,
)
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.state.costs import CLASH, seat_cost
from taktline.heuristics.state.layout import Layout, Record, linked


@kernel
def try_aim_move(layout: Layout, weights: AimWeights, index: int, temperature: float) -> None:
    """Looks for a move of this block at one station, and makes the first that is accepted."""
    block = layout.blocks[index]
    target = _target(layout, weights, index)
    layout.tally[0].effort += 4
    if target < 0:
        return
    allowance = -temperature * log(uniform(layout.rng))
    if block.group_end - block.group == 1:
        _try_single(layout, weights, index, target, allowance)
        return
    count = propose_group(layout, block, target)
    if count:
        _try(layout, weights, count, block.station, target, allowance)


@inlined
def _target(layout: Layout, weights: AimWeights, index: int) -> int:
    """Its home, a station nearby, or any that it can go to. -1 if the pick does not suit it."""
    block = layout.blocks[index]
    first, last = station_range(layout, block)
    home, sites = weights.home_starts[index], linked(layout, block.sites)
    pick = below(layout.rng, 4)
    if pick == 0 and home < weights.home_starts[index + 1]:
        target = weights.home_stations[home]
    elif pick == 1 and len(sites):
        target = sites[below(layout.rng, len(sites))]
    else:
        reach = NEARBY if pick > 1 else last - first
        low, high = max(first, block.station - reach), min(last, block.station + reach)
        target = low + below(layout.rng, max(1, high - low + 1))
    return int(target) if first <= target <= last and suits(layout, block, target) else -1


@inlined
def _try_single(
    layout: Layout, weights: AimWeights, index: int, target: int, allowance: float
) -> None:
    """Passes over half of the promising moves, or the first in the queue would always win."""
    block = layout.blocks[index]
    source, home = block.station, block.seat
    here, there = layout.stations[source], layout.stations[target]
    hope = allowance + _relief(here) + (_relief(there) if target != source else 0.0)
    for seat in range(there.seats, there.seats_end):
        if seat == home:
            promising = here.delay > 0
        else:
            promising = _passes(layout, weights, index, seat, -1, hope)
        if promising and below(layout.rng, 2):
            count = propose(layout, 0, index, seat)
            if _try(layout, weights, count, source, target, allowance):
                return
    at = layout.blocks[there.queue].next
    while at != there.queue:
        other = layout.blocks[at]
        promising = other.seat != home and _passes(layout, weights, index, other.seat, at, hope)
        if promising and below(layout.rng, 2) and can_swap(layout, block, other):
            count = propose(layout, propose(layout, 0, index, other.seat), at, home)
            if _try(layout, weights, count, source, target, allowance):
                return
        at = other.next


@inlined
def _relief(station: Record) -> float:
    """The most that a move can save on waiting and clashes there."""
    return float(station.penalty * (station.delay + CLASH * station.clashes))


@kernel
def _passes(
    layout: Layout, weights: AimWeights, index: int, seat: int, other: int, hope: float
) -> bool:
    """Whether a relocation, or a swap with the `other`, is cheap enough by loads and aims."""
    block = layout.blocks[index]
    time, strain, blocks = block.duration, block.strain, 1
    if other >= 0:
        partner = layout.blocks[other]
        time, strain, blocks = time - partner.duration, strain - partner.strain, 0
    layout.tally[0].effort += 1 + len(weights.charges) // 2
    cost = _gaining(layout, layout.seats[seat], blocks, time, strain)
    cost += _gaining(layout, layout.seats[block.seat], -blocks, -time, -strain)
    return cost + quote(layout, weights, index, block.seat, seat, other) <= hope


@inlined
def _gaining(layout: Layout, seat: Record, blocks: int, time: int, strain: int) -> float:
    penalty = layout.stations[seat.station].penalty
    cost = seat_cost(
        layout.scales, penalty, seat.blocks + blocks, seat.load + time, seat.strain + strain
    )
    return float(cost - seat.cost)


@kernel
def _try(
    layout: Layout, weights: AimWeights, count: int, source: int, target: int, allowance: float
) -> bool:
    for move in layout.moves[:count]:
        allowance -= transfer(
            layout, weights, move.block, layout.blocks[move.block].seat, move.seat
        )
    if attempt(layout, count, source, target, allowance):
        return True
    for move in layout.moves[:count]:
        transfer(layout, weights, move.block, move.seat, layout.blocks[move.block].seat)
    return False
