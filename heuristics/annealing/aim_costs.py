"""What moves and second aims cost, in workers, on top of `state.costs`."""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.order_costs import OrderCosts, add_block
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import fullness
from taktline.heuristics.state.layout import Floats, Layout, Record, Records
from taktline.heuristics.state.teams import team_time
from taktline.model.aims.current_plan import NOWHERE
from taktline.model.aims.measures import STRAIN
from taktline.model.problem.lists import Ints

MEASURE_WEIGHTS = np.dtype(
    [
        (name, np.float64)
        for name in ("centre", "square", "top", "over", "bottom", "under", "limit", "share")
    ]
)
"""The weights of a worker's total of one measure: `square` for its squared distance from the
`centre`, `over` for each tick above the `top`, and `under` for each below the `bottom`. What passes
the `limit` is overload, and counts by its model's `share`."""
MOVE_WEIGHTS = np.dtype(
    [(name, np.float64) for name in ("move", "least_move", "change", "max_moves", "changes_count")]
)
"""`move` rises while there are too many. `change` is for a change of worker within a station. If
`changes_count`, those are moves too, and `change` is added for a change of station instead."""
FORBIDDEN = 1e12
"""A cost that no temperature accepts."""


class AimWeights(NamedTuple):
    """The weights of moves and second aims in one annealing, and its running totals."""

    measures: Records
    """For each measure: load, strain, and the load of each model."""
    move_costs: Records
    """The weights of moves, as one record."""
    amounts: Floats
    totals: Floats
    """For each block, and for each seat: each measure."""
    seat_costs: Floats
    """For each seat, the cost of a full load on it. FORBIDDEN keeps a seat empty."""
    home_starts: Ints
    home_stations: Ints
    home_workers: Ints
    """The arrays of a `CurrentPlan`."""
    order: Ints
    """The figures that rank plans, the most important first."""
    outside: Floats
    """The peak and least figures of the rest of the line."""
    figures: Floats
    best: Floats
    """The figures of the present plan and of the best. Breakage and measures' cost come last."""
    crew: int
    """The crew of the `Goal`. If it has one, nothing is gained by leaving a seat empty."""
    orders: OrderCosts
    changes_people: bool
    """Whether other people are tried on the seats. Only the aim of few moves can weigh that."""


@inlined
def amount_on(layout: Layout, weights: AimWeights, block: int, measure: int, seat: int) -> float:
    """What the block adds to a measure on a seat, whose people may be slower than the quickest."""
    amount, own = float(weights.amounts[block, measure]), layout.blocks[block]
    if layout.has_people and measure != STRAIN and own.work:
        return amount * team_time(layout, own, seat)[0] / float(own.work)
    return amount


@kernel
def _net_amount(
    layout: Layout, weights: AimWeights, block: int, other: int, measure: int, seat: int
) -> float:
    less = amount_on(layout, weights, other, measure, seat) if other >= 0 else 0.0
    return amount_on(layout, weights, block, measure, seat) - less


@inlined
def measure_cost(weight: Record, total: float) -> float:
    """The cost of one worker's total of a measure."""
    beyond = weight.over * max(0.0, total - weight.top)
    beyond += weight.under * max(0.0, weight.bottom - total)
    return float(weight.square * (total - weight.centre) ** 2 + beyond)


@inlined
def count_moves(layout: Layout, weights: AimWeights, block: int, seat: int) -> tuple[int, int]:
    """How many of the block's tasks change station, and how many only worker, on this seat."""
    station = layout.seats[seat].station
    worker = seat - layout.stations[station].seats
    moves = changes = 0
    for task in range(weights.home_starts[block], weights.home_starts[block + 1]):
        if weights.home_stations[task] != station:
            moves += 1
        elif weights.home_workers[task] != NOWHERE and weights.home_workers[task] != worker:
            changes += 1
    return (moves + changes, moves) if weights.move_costs[0].changes_count else (moves, changes)


@inlined
def placement_delta(layout: Layout, weights: AimWeights, block: int, old: int, new: int) -> float:
    """The part of a move's cost that is the block's own, whatever else is on the two seats."""
    cost = float(weights.seat_costs[new] - weights.seat_costs[old])
    if cost:
        size = fullness(layout.scales, layout.blocks[block].duration, layout.blocks[block].strain)
        cost *= max(size, tuning.LEAST_BLOCK_SIZE)
    if not len(weights.home_stations):
        return cost
    moves, changes = count_moves(layout, weights, block, new)
    old_moves, old_changes = count_moves(layout, weights, block, old)
    move_costs = weights.move_costs[0]
    return cost + float(
        move_costs.move * (moves - old_moves) + move_costs.change * (changes - old_changes)
    )


@inlined
def aim_delta(
    layout: Layout, weights: AimWeights, block: int, old: int, new: int, other: int
) -> float:
    """The change in cost if a block takes a new seat, swapping with `other` unless that is -1."""
    cost = placement_delta(layout, weights, block, old, new)
    if other >= 0:
        cost += placement_delta(layout, weights, other, new, old)
    old_share = layout.stations[layout.seats[old].station].per_copy
    new_share = layout.stations[layout.seats[new].station].per_copy
    for measure in range(len(weights.measures)):
        weight = weights.measures[measure]
        if weight.square or weight.over:
            given = taken = float(weights.amounts[block, measure])
            if layout.has_people:
                given = _net_amount(layout, weights, block, other, measure, old)
                taken = _net_amount(layout, weights, block, other, measure, new)
            elif other >= 0:
                given = taken = given - weights.amounts[other, measure]
            giver, taker = weights.totals[old, measure], weights.totals[new, measure]
            cost += measure_cost(weight, (giver - given) * old_share) - measure_cost(
                weight, giver * old_share
            )
            cost += measure_cost(weight, (taker + taken) * new_share) - measure_cost(
                weight, taker * new_share
            )
    return cost


@kernel
def workers_saved(layout: Layout, count: int) -> float:
    """The workers that the proposed changes would leave idle. Each must know its old seat."""
    moves, saved = layout.moves[:count], 0.0
    for move in moves:
        seat = layout.seats[move.old_seat]
        left = seat.blocks
        for other in moves:
            left += int(other.seat == move.old_seat) - int(other.old_seat == move.old_seat)
        if not left:
            saved += layout.stations[seat.station].copies / seat.blocks
    return saved


@kernel
def transfer(layout: Layout, weights: AimWeights, block: int, old: int, new: int) -> float:
    """Moves a block's amounts to a new seat's totals, and returns the change in cost.

    That of overload is left to `tried_change`, once all the blocks of a move are transferred.
    """
    if old == new:
        return 0.0
    cost = aim_delta(layout, weights, block, old, new, -1)
    for measure in range(len(weights.measures)):
        weights.totals[old, measure] -= amount_on(layout, weights, block, measure, old)
        weights.totals[new, measure] += amount_on(layout, weights, block, measure, new)
    if len(weights.orders.seats):
        add_block(weights.orders, block, old, -1)
        add_block(weights.orders, block, new, 1)
    return cost


@kernel
def add_up_totals(layout: Layout, weights: AimWeights) -> None:
    """Works out the seats' totals anew, since their people may have changed."""
    for measure in range(len(weights.measures)):
        for seat in range(len(layout.seats)):
            weights.totals[seat, measure] = 0.0
        for block in range(len(weights.amounts)):
            seat = layout.blocks[block].seat
            weights.totals[seat, measure] += amount_on(layout, weights, block, measure, seat)
