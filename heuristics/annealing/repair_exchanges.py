"""Exchanges that fit a worker's excess into the scraps of idle time that others have."""

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.exchanges import (
    NO_BLOCK,
    draw_partner,
    keeps_precedence,
    list_exchanges,
    propose_exchange,
)
from taktline.heuristics.annealing.focus import refocus
from taktline.heuristics.annealing.moves import attempt
from taktline.heuristics.annealing.neighbours import draw_station, room
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import seat_cost
from taktline.heuristics.state.eligibility import station_range, suits
from taktline.heuristics.state.layout import Layout, Record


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
    cheapest = _cheapest(layout, index, seat) if seat >= 0 else -1
    if cheapest < 0:
        return
    count = propose_exchange(layout, index, seat, layout.exchanges[cheapest])
    if keeps_precedence(layout, count) and attempt(layout, count, source, target, 0.0):
        refocus(layout, here)
        refocus(layout, there)


@kernel
def _cheapest(layout: Layout, index: int, seat: int) -> int:
    """Lists the exchanges, and says which is cheapest by the loads. -1 if none saves anything."""
    scales, block = layout.scales, layout.blocks[index]
    own, other = layout.seats[block.seat], layout.seats[seat]
    here, there = layout.stations[own.station], layout.stations[other.station]
    cheapest, lowest = -1, own.cost + other.cost
    if not lowest:
        return cheapest
    least, most = -room(scales, here, own, lowest), room(scales, there, other, lowest)
    found = list_exchanges(layout, index, seat, least, most)
    layout.counters[0].effort += found
    for at, exchange in enumerate(layout.exchanges[:found]):
        time, strain = exchange.gain, block.strain + _strain_beside(layout, exchange)
        cost = seat_cost(scales, here, 1, own.load - time, own.strain - strain)
        cost += seat_cost(scales, there, 1, other.load + time, other.strain + strain)
        if cost < lowest:
            cheapest, lowest = at, cost
    return cheapest


@inlined
def _strain_beside(layout: Layout, exchange: Record) -> int:
    """The strain that the partner gains, but for that of the block itself."""
    blocks = layout.blocks
    strain = -blocks[exchange.one].strain
    strain += blocks[exchange.mate].strain if exchange.mate != NO_BLOCK else 0
    return int(strain - (blocks[exchange.two].strain if exchange.two != NO_BLOCK else 0))
