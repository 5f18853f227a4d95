"""The moves of annealing, with the costs of moves and second aims added."""

from math import log

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.aim_costs import AimWeights, aim_delta, transfer, workers_saved
from taktline.heuristics.annealing.moves import attempt, propose
from taktline.heuristics.annealing.neighbours import (
    can_swap,
    is_tied,
    possible_saving,
    propose_group,
)
from taktline.heuristics.annealing.order_costs import at_stake, expected_delta, tried_change
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.state.costs import load_after, seat_delta
from taktline.heuristics.state.eligibility import reaches, station_range, suits
from taktline.heuristics.state.layout import Layout, linked


@kernel
def try_aim_move(layout: Layout, weights: AimWeights, index: int, temperature: float) -> None:
    """Looks for a move of this block at one station, and makes the first that is accepted."""
    block = layout.blocks[index]
    target = draw_target(layout, weights, index)
    layout.counters[0].effort += 4
    if target < 0:
        return
    allowance = -temperature * log(uniform(layout.rng))
    if block.group_end - block.group == 1 and not (is_tied(block) and below(layout.rng, 2)):
        _try_single(layout, weights, index, target, allowance)
        return
    count = propose_group(layout, block, target)
    if count:
        attempt_with_aims(layout, weights, count, block.station, target, allowance)


@inlined
def draw_target(layout: Layout, weights: AimWeights, index: int) -> int:
    """Draws the block's current station, a near one, or any. Returns -1 if it cannot go there."""
    block = layout.blocks[index]
    first, last = station_range(layout, block)
    home, sites = weights.home_starts[index], linked(layout, block.sites)
    pick = below(layout.rng, 4)
    if pick == 0 and home < weights.home_starts[index + 1]:
        target = weights.home_stations[home]
    elif pick == 1 and len(sites):
        target = sites[below(layout.rng, len(sites))]
    else:
        reach = tuning.NEARBY if pick > 1 else last - first
        low, high = max(first, block.station - reach), min(last, block.station + reach)
        target = low + below(layout.rng, max(1, high - low + 1))
    return int(target) if first <= target <= last and suits(layout, block, target) else -1


@inlined
def _try_single(
    layout: Layout, weights: AimWeights, index: int, target: int, allowance: float
) -> None:
    """Tries relocations, then swaps. It skips half, or the first in the queue would always win."""
    block = layout.blocks[index]
    source, own = block.station, block.seat
    here, there = layout.stations[source], layout.stations[target]
    threshold = allowance + possible_saving(layout, source, target)
    for seat in range(there.seats, there.seats_end):
        if seat == own:
            promising = here.delay > 0 or block.detour > 0 or layout.is_u
        else:
            promising = _is_promising(layout, weights, index, seat, -1, threshold)
        if promising and below(layout.rng, 2):
            count = propose(layout, 0, index, seat)
            if attempt_with_aims(layout, weights, count, source, target, allowance):
                return
    at = layout.blocks[there.queue].next
    while at != there.queue:
        other = layout.blocks[at]
        promising = other.seat != own and _is_promising(
            layout, weights, index, other.seat, at, threshold
        )
        if promising and below(layout.rng, 2) and can_swap(layout, block, other):
            count = propose(layout, propose(layout, 0, index, other.seat), at, own)
            if attempt_with_aims(layout, weights, count, source, target, allowance):
                return
        at = other.next


@inlined
def _is_promising(
    layout: Layout, weights: AimWeights, index: int, seat: int, other: int, threshold: float
) -> bool:
    """Whether a relocation, or a swap with the `other`, is cheap enough by loads and aims."""
    block = layout.blocks[index]
    own, new = layout.seats[block.seat], layout.seats[seat]
    time, strain, blocks = block.duration, block.strain, 1
    if other >= 0:
        partner = layout.blocks[other]
        time, strain, blocks = time - partner.duration, strain - partner.strain, 0
    if not reaches(block, new):
        return False
    layout.counters[0].effort += 1 + len(weights.measures) // 2
    own_time = -time
    if layout.is_varying:
        time = load_after(layout, seat, index, other) - new.load
        own_time = load_after(layout, block.seat, other, index) - own.load
    cost = seat_delta(layout, new, blocks, time, strain)
    cost += seat_delta(layout, own, -blocks, own_time, -strain)
    cost += aim_delta(layout, weights, index, block.seat, seat, other)
    orders = weights.orders
    if len(orders.seats):
        if cost - at_stake(orders, block.seat, seat) > threshold:
            return False
        layout.counters[0].effort += tuning.EXPECTED_EFFORT
        count = propose(layout, 0, index, seat)
        if other >= 0:
            count = propose(layout, count, other, block.seat)
        cost += expected_delta(orders, layout.moves[:count], block.seat, seat)
    return cost <= threshold


@kernel
def attempt_with_aims(
    layout: Layout, weights: AimWeights, count: int, source: int, target: int, allowance: float
) -> bool:
    """Makes the proposed changes if their cost, with that of the aims, is within the allowance."""
    orders = weights.orders
    for move in layout.moves[:count]:
        move.old_seat = layout.blocks[move.block].seat
        allowance -= transfer(layout, weights, move.block, move.old_seat, move.seat)
    if weights.crew:
        allowance -= workers_saved(layout, count)
    reseated = layout.moves[: count if len(orders.seats) else 0]
    for move in reseated:
        if move.seat != move.old_seat:
            allowance -= tried_change(layout, orders, move.old_seat)
            allowance -= tried_change(layout, orders, move.seat)
            layout.counters[0].effort += 4 * tuning.EXPECTED_EFFORT
    if attempt(layout, count, source, target, allowance):
        for move in reseated:
            for seat in (move.old_seat, move.seat):
                if move.seat != move.old_seat:
                    orders.seats[seat].cost = orders.seats[seat].new_cost
        return True
    for move in layout.moves[:count]:
        transfer(layout, weights, move.block, move.seat, layout.blocks[move.block].seat)
    return False
