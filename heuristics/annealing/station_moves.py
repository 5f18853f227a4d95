"""Moves the whole work of a station to an empty one, where they are alike.

That changes no cost. But it changes the order of the stations, and so where their blocks may go.
"""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below
from taktline.heuristics.state.costs import reseat, set_penalty
from taktline.heuristics.state.layout import Layout, linked, station_count
from taktline.heuristics.state.queues import link, unlink
from taktline.heuristics.state.restaffing import settle
from taktline.heuristics.state.scheduling import keep_schedule, schedule
from taktline.heuristics.state.teams import join, release


@kernel
def try_station_move(layout: Layout, source: int) -> None:
    """Draws a station that precedence allows, and moves the work there if it is empty."""
    here = layout.stations[source]
    if not here.crew:
        return
    first, last = _range_of_all(layout, source)
    there = layout.stations[first + below(layout.rng, last - first + 1)]
    if there.crew:
        return
    there.price, there.priced_sweeps = here.price, here.priced_sweeps
    set_penalty(layout, there, here.penalty)
    for at in range(here.seats, here.seats_end):
        while layout.seats[at].team:
            join(layout, at - here.seats + there.seats, release(layout, at))
    while here.crew:
        index = layout.blocks[here.queue].next
        unlink(layout, index)
        reseat(layout, index, layout.blocks[index].seat - here.seats + there.seats)
        link(layout, index, layout.blocks[there.queue].previous)
        layout.counters[0].effort += 10
    here.price = here.priced_sweeps = 0.0
    set_penalty(layout, here, 1.0)
    keep_schedule(layout, here, schedule(layout, here))
    keep_schedule(layout, there, schedule(layout, there))
    if layout.has_people:
        settle(layout, here)
        settle(layout, there)


@inlined
def _range_of_all(layout: Layout, at: int) -> tuple[int, int]:
    station = layout.stations[at]
    first, last = 0, station_count(layout) - 1
    index = layout.blocks[station.queue].next
    while index != station.queue:
        block = layout.blocks[index]
        first, last = max(first, block.first), min(last, block.last)
        for before in linked(layout, block.predecessors):
            if layout.blocks[before].station != at:
                first = max(first, layout.blocks[before].station)
        for after in linked(layout, block.successors):
            if layout.blocks[after].station != at:
                last = min(last, layout.blocks[after].station)
        layout.counters[0].effort += 3
        index = block.next
    return first, last
