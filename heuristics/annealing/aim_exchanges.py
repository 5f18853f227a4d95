"""Exchanges that lower the overload of the orders."""

from math import log

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.aim_costs import AimWeights, placement_delta
from taktline.heuristics.annealing.aim_neighbours import attempt_with_aims, draw_target
from taktline.heuristics.annealing.exchanges import (
    draw_partner,
    keeps_precedence,
    list_exchanges,
    propose_exchange,
)
from taktline.heuristics.annealing.order_costs import at_stake, expected_delta
from taktline.heuristics.kernels.decorators import kernel
from taktline.heuristics.kernels.rng import uniform
from taktline.heuristics.state.layout import Layout


@kernel
def try_aim_exchange(layout: Layout, weights: AimWeights, index: int, temperature: float) -> None:
    """Looks for an exchange of this block with one worker, and makes the first that is accepted."""
    block, target = layout.blocks[index], draw_target(layout, weights, index)
    layout.counters[0].effort += 4
    seat = draw_partner(layout, block, layout.stations[target]) if target >= 0 else -1
    if seat < 0:
        return
    allowance = -temperature * log(uniform(layout.rng))
    hope = tuning.EXCHANGE_LUCK * at_stake(weights.orders, block.seat, seat)
    found = list_exchanges(layout, index, seat, allowance + hope)
    for exchange in layout.exchanges[:found]:
        count = propose_exchange(layout, index, seat, exchange)
        if _is_promising(layout, weights, count, allowance - exchange.cost) and attempt_with_aims(
            layout, weights, count, block.station, target, allowance
        ):
            return


@kernel
def _is_promising(layout: Layout, weights: AimWeights, count: int, allowance: float) -> bool:
    """Whether the exchange is cheap enough by moves and overload, and keeps precedence."""
    moves = layout.moves[:count]
    cost = expected_delta(weights.orders, moves, moves[1].seat, moves[0].seat)
    for move in moves:
        old = layout.blocks[move.block].seat
        cost += placement_delta(layout, weights, move.block, old, move.seat)
    layout.counters[0].effort += 2 * tuning.EXPECTED_EFFORT
    return cost <= allowance and keeps_precedence(layout, count)
