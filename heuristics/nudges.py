"""The moves of annealing, weighed with a tariff."""

from math import log

from taktline.heuristics.chance import below, uniform
from taktline.heuristics.costs import CLASH, seat_cost
from taktline.heuristics.kernel import inlined, kernel
from taktline.heuristics.layout import Layout, Record, linked
from taktline.heuristics.moves import attempt, propose
from taktline.heuristics.neighbours import NEARBY, can_swap, propose_group, station_range, suits
from taktline.heuristics.tariff import Tariff, quote, transfer


@kernel
def nudge(layout: Layout, tariff: Tariff, index: int, temperature: float) -> None:
    """Looks for a move of this block at one station, and makes the first that is accepted."""
    block = layout.blocks[index]
    target = _target(layout, tariff, index)
    layout.tally[0].effort += 4
    if target < 0:
        return
    allowance = -temperature * log(uniform(layout.dice))
    if block.group_end - block.group == 1:
        _try_single(layout, tariff, index, target, allowance)
        return
    count = propose_group(layout, block, target)
    if count:
        _try(layout, tariff, count, block.station, target, allowance)


@inlined
def _target(layout: Layout, tariff: Tariff, index: int) -> int:
    """Its home, a station nearby, or any that it can go to. -1 if the pick does not suit it."""
    block = layout.blocks[index]
    first, last = station_range(layout, block)
    home, sites = tariff.home_starts[index], linked(layout, block.sites)
    pick = below(layout.dice, 4)
    if pick == 0 and home < tariff.home_starts[index + 1]:
        target = tariff.home_stations[home]
    elif pick == 1 and len(sites):
        target = sites[below(layout.dice, len(sites))]
    else:
        reach = NEARBY if pick > 1 else last - first
        low, high = max(first, block.station - reach), min(last, block.station + reach)
        target = low + below(layout.dice, max(1, high - low + 1))
    return int(target) if first <= target <= last and suits(layout, block, target) else -1


@inlined
def _try_single(layout: Layout, tariff: Tariff, index: int, target: int, allowance: float) -> None:
    """Passes over half of the promising moves, or the first in the queue would always win."""
    block = layout.blocks[index]
    source, home = block.station, block.seat
    here, there = layout.stations[source], layout.stations[target]
    hope = allowance + _relief(here) + (_relief(there) if target != source else 0.0)
    for seat in range(there.seats, there.seats_end):
        if seat == home:
            promising = here.delay > 0
        else:
            promising = _passes(layout, tariff, index, seat, -1, hope)
        if promising and below(layout.dice, 2):
            count = propose(layout, 0, index, seat)
            if _try(layout, tariff, count, source, target, allowance):
                return
    at = layout.blocks[there.queue].next
    while at != there.queue:
        other = layout.blocks[at]
        promising = other.seat != home and _passes(layout, tariff, index, other.seat, at, hope)
        if promising and below(layout.dice, 2) and can_swap(layout, block, other):
            count = propose(layout, propose(layout, 0, index, other.seat), at, home)
            if _try(layout, tariff, count, source, target, allowance):
                return
        at = other.next


@inlined
def _relief(station: Record) -> float:
    """The most that a move can save on waiting and clashes there."""
    return float(station.price * (station.delay + CLASH * station.clashes))


@kernel
def _passes(layout: Layout, tariff: Tariff, index: int, seat: int, other: int, hope: float) -> bool:
    """Whether a relocation, or a swap with the `other`, is cheap enough by its loads and tariff."""
    block = layout.blocks[index]
    time, strain, blocks = block.duration, block.strain, 1
    if other >= 0:
        partner = layout.blocks[other]
        time, strain, blocks = time - partner.duration, strain - partner.strain, 0
    layout.tally[0].effort += 1 + len(tariff.charges) // 2
    cost = _gaining(layout, layout.seats[seat], blocks, time, strain)
    cost += _gaining(layout, layout.seats[block.seat], -blocks, -time, -strain)
    return cost + quote(layout, tariff, index, block.seat, seat, other) <= hope


@inlined
def _gaining(layout: Layout, seat: Record, blocks: int, time: int, strain: int) -> float:
    price = layout.stations[seat.station].price
    cost = seat_cost(
        layout.rates, price, seat.blocks + blocks, seat.load + time, seat.strain + strain
    )
    return float(cost - seat.cost)


@kernel
def _try(
    layout: Layout, tariff: Tariff, count: int, source: int, target: int, allowance: float
) -> bool:
    for move in layout.moves[:count]:
        allowance -= transfer(layout, tariff, move.block, layout.blocks[move.block].seat, move.seat)
    if attempt(layout, count, source, target, allowance):
        return True
    for move in layout.moves[:count]:
        transfer(layout, tariff, move.block, move.seat, layout.blocks[move.block].seat)
    return False
