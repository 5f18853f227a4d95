"""The seats whose blocks are tried more often than the others: broken ones, and half-empty ones.

On a nearly full line, almost every move that gains anything takes a block from one of those.
"""

from taktline.heuristics.annealing import tuning
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below
from taktline.heuristics.state.costs import fullness, station_violation
from taktline.heuristics.state.layout import Layout, Record, block_count


@inlined
def _is_broken(station: Record, seat: Record) -> bool:
    is_over = seat.load > station.time or seat.strain > seat.strain_limit
    return bool(is_over or station_violation(station) > 0)


@inlined
def _needs_focus(layout: Layout, seat: Record) -> bool:
    station = layout.stations[seat.station]
    share = station.per_copy
    load = (seat.load + seat.transition_time) * share
    most = tuning.FOCUS_FULLNESS * layout.scales.worker_weight
    is_light = fullness(layout.scales, load, seat.strain * share) < most
    return bool(seat.blocks and (is_light or _is_broken(station, seat)))


@kernel
def refocus(layout: Layout, station: Record) -> None:
    """Adds those seats of the station that need it to the focus."""
    counters = layout.counters[0]
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        if not seat.is_focused and _needs_focus(layout, seat):
            seat.is_focused = 1
            layout.focus[counters.focused] = index
            counters.focused += 1


@inlined
def next_block(layout: Layout) -> int:
    """A random block, of a seat in the focus half of the time. Seats that are done leave it."""
    counters, from_focus = layout.counters[0], below(layout.rng, 2)
    while from_focus and counters.focused:
        pick = below(layout.rng, counters.focused)
        seat = layout.seats[layout.focus[pick]]
        if _needs_focus(layout, seat):
            return _block_of(layout, layout.focus[pick], below(layout.rng, seat.blocks))
        seat.is_focused = 0
        counters.focused -= 1
        layout.focus[pick] = layout.focus[counters.focused]
    return below(layout.rng, block_count(layout))


@inlined
def _block_of(layout: Layout, seat: int, skip: int) -> int:
    at = layout.stations[layout.seats[seat].station].queue
    while skip >= 0:
        at = layout.blocks[at].next
        skip -= layout.blocks[at].seat == seat
    return int(at)
