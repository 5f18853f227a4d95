"""Exchanges that fit a worker's excess into the scraps of idle time that others have."""

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.exchanges import (
    draw_partner,
    keeps_precedence,
    list_exchanges,
    propose_exchange,
)
from taktline.heuristics.annealing.focus import refocus
from taktline.heuristics.annealing.moves import attempt
from taktline.heuristics.annealing.neighbours import draw_station
from taktline.heuristics.kernels.decorators import kernel
from taktline.heuristics.state.eligibility import station_range, suits
from taktline.heuristics.state.layout import Layout


@kernel
def try_repair_exchange(layout: Layout, index: int) -> None:
    """Tries the cheapest exchange of this block with one worker, if it lowers the cost."""
    block = layout.blocks[index]
    first, last = station_range(layout, block)
    source = block.station
    target = draw_station(layout, source, first, last, tuning.NEARBY_FOR_EXCHANGES)
    here, there = layout.stations[source], layout.stations[target]
    layout.counters[0].effort += 4
    if not suits(layout, block, target):
        return
    seat = draw_partner(layout, block, there)
    if seat < 0 or not layout.seats[seat].cost + layout.seats[block.seat].cost:
        return
    cheapest, lowest = -1, 0.0
    for at in range(list_exchanges(layout, index, seat, 0.0)):
        if layout.exchanges[at].cost < lowest:
            cheapest, lowest = at, layout.exchanges[at].cost
    if cheapest < 0:
        return
    count = propose_exchange(layout, index, seat, layout.exchanges[cheapest])
    if keeps_precedence(layout, count) and attempt(layout, count, source, target, 0.0):
        refocus(layout, here)
        refocus(layout, there)
