"""Prices on the work at a station with a half-empty worker, so that idle time keeps moving.

On a nearly full line, annealing alone leaves idle time scattered in a few such workers, and no one
move empties any of them. So their stations pay for their work and are paid for it, by turns. Work
that is driven out may empty a worker. Work that is drawn in takes the idle time somewhere else.
"""

from taktline.heuristics.annealing import tuning
from taktline.heuristics.kernels.decorators import inlined
from taktline.heuristics.state.costs import fullness
from taktline.heuristics.state.layout import Layout, Record


@inlined
def adjust_price(layout: Layout, station: Record) -> None:
    """Sets the station's price for the next sweep. `set_penalty` must follow, to put it to use."""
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
