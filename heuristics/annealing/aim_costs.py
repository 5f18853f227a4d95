"""What moves and second aims cost, in workers, on top of what `costs` charges."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import fullness
from taktline.heuristics.state.layout import Layout, Record, Records
from taktline.model.aims.current_plan import NOWHERE
from taktline.model.problem.lists import Ints

Floats = NDArray[np.float64]

CHARGE = np.dtype(
    [
        (name, np.float64)
        for name in ("centre", "square", "top", "over", "bottom", "under", "limit", "share")
    ]
)
"""For a worker's total of one measure: `square` for its squared distance from the `centre`, `over`
for each tick above the `top`, and `under` for each below the `bottom`. What passes the `limit` is
overload, and counts by its model's `share`."""
FEES = np.dtype([(name, np.float64) for name in ("move", "least_move", "change", "max_moves")])
"""A move's fee rises while there are too many. A `change` is one of worker within a station."""
FORBIDDEN = 1e12
SLIVER = 1e-3
"""The least part of a full load that a block pays rent for."""


class AimWeights(NamedTuple):
    charges: Records
    fees: Records
    amounts: Floats
    totals: Floats
    """For each block, and for each seat: each measure."""
    rents: Floats
    """For each seat, the cost of a full load on it. FORBIDDEN keeps a seat empty."""
    home_starts: Ints
    home_stations: Ints
    home_workers: Ints
    """The arrays of an `CurrentPlan`."""
    order: Ints
    """The figures that rank plans, the most important first."""
    outside: Floats
    """The peak and least figures of the rest of the line."""
    figures: Floats
    best: Floats
    """Those of the plan of the moment, and of the best. Breakage and charges come last."""


@inlined
def charge(rule: Record, total: float) -> float:
    beyond = rule.over * max(0.0, total - rule.top) + rule.under * max(0.0, rule.bottom - total)
    return float(rule.square * (total - rule.centre) ** 2 + beyond)


@inlined
def strays(layout: Layout, weights: AimWeights, block: int, seat: int) -> tuple[int, int]:
    """The moves and the worker changes that it is for the block to be on this seat."""
    station = layout.seats[seat].station
    worker = seat - layout.stations[station].seats
    moves = changes = 0
    for task in range(weights.home_starts[block], weights.home_starts[block + 1]):
        if weights.home_stations[task] != station:
            moves += 1
        elif weights.home_workers[task] != NOWHERE and weights.home_workers[task] != worker:
            changes += 1
    return moves, changes


@inlined
def _fare(layout: Layout, weights: AimWeights, block: int, old: int, new: int) -> float:
    rent = float(weights.rents[new] - weights.rents[old])
    if rent:
        size = fullness(layout.scales, layout.blocks[block].duration, layout.blocks[block].strain)
        rent *= max(size, SLIVER)
    if not len(weights.home_stations):
        return rent
    moves, changes = strays(layout, weights, block, new)
    old_moves, old_changes = strays(layout, weights, block, old)
    fees = weights.fees[0]
    return rent + float(fees.move * (moves - old_moves) + fees.change * (changes - old_changes))


@inlined
def quote(layout: Layout, weights: AimWeights, block: int, old: int, new: int, other: int) -> float:
    """The cost of giving a block to a new seat, in exchange for the `other` unless that is -1."""
    cost = _fare(layout, weights, block, old, new)
    if other >= 0:
        cost += _fare(layout, weights, other, new, old)
    for measure in range(len(weights.charges)):
        rule = weights.charges[measure]
        if rule.square or rule.over:
            amount = weights.amounts[block, measure]
            if other >= 0:
                amount -= weights.amounts[other, measure]
            giver, taker = weights.totals[old, measure], weights.totals[new, measure]
            cost += charge(rule, giver - amount) - charge(rule, giver)
            cost += charge(rule, taker + amount) - charge(rule, taker)
    return cost


@kernel
def transfer(layout: Layout, weights: AimWeights, block: int, old: int, new: int) -> float:
    """Books a block's amounts to a new seat, and returns the cost."""
    if old == new:
        return 0.0
    cost = quote(layout, weights, block, old, new, -1)
    for measure in range(len(weights.charges)):
        weights.totals[old, measure] -= weights.amounts[block, measure]
        weights.totals[new, measure] += weights.amounts[block, measure]
    return cost
