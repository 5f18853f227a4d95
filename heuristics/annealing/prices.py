"""Prices on all the work at a station, where no one move gains anything by itself.

On a nearly full line, annealing alone leaves idle time scattered in a few half-empty workers, and
no one move empties any of them. So their stations pay for their work and are paid for it, by turns.
Work that is driven out may empty a worker. Work that is drawn in takes the idle time elsewhere.

In a repair, a block that must leave a broken station may be held there by others that break no
rule. A penalty gives those no reason to go first, so a station that stays broken pays for them too.
"""

from taktline.heuristics.annealing import tuning
from taktline.heuristics.kernels.decorators import inlined
from taktline.heuristics.state.costs import fullness
from taktline.heuristics.state.layout import Layout, Record
from taktline.heuristics.state.tuning import EXCESS_VIOLATION


@inlined
def adjust_price(layout: Layout, station: Record, breakage: int) -> None:
    """Sets the station's price for the next sweep. `set_penalty` must follow, to put it to use."""
    if layout.scales.worker_weight:
        _price_by_idle_time(layout, station)
    else:
        stuck = max(0.0, station.penalty - tuning.STUCK_PENALTY) if breakage else 0.0
        station.price = tuning.STUCK_PRICE * stuck * EXCESS_VIOLATION * layout.scales.per_time


@inlined
def _price_by_idle_time(layout: Layout, station: Record) -> None:
    scales, lightest = layout.scales, 1.0
    for index in range(station.seats, station.seats_end):
        seat, share = layout.seats[index], station.per_copy
        if seat.blocks:
            lightest = min(lightest, fullness(scales, seat.load * share, seat.strain * share))
    if lightest < tuning.PRICED_FULLNESS:
        station.priced_sweeps += 1
        drives_out = station.priced_sweeps % tuning.PRICE_PERIOD < tuning.PRICE_PERIOD / 2
        price = tuning.PRICE_OUT if drives_out else tuning.PRICE_IN
        station.price = scales.worker_weight * scales.per_time * price
    else:
        station.priced_sweeps *= tuning.PRICED_SWEEPS_FALL
        station.price *= tuning.PRICE_FALL
