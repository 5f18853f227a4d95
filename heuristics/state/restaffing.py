"""Gives each seat as many people as its station has copies, once a move is decided."""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import reseat
from taktline.heuristics.state.layout import Layout, Record
from taktline.heuristics.state.scheduling import keep_schedule, schedule
from taktline.heuristics.state.teams import WHOLE_SEAT, hire, release


@kernel
def settle(layout: Layout, station: Record) -> None:
    """Releases the people who are not needed, and hires those who lack, as far as any are idle.

    A slower person may call for yet another copy, so it goes on until nothing changes.
    """
    for _ in range(2 * layout.staff.teams.shape[1] + 1):
        has_changed = False
        for at in range(station.seats, station.seats_end):
            has_changed |= _settle_seat(layout, at, station.copies)
        if not has_changed:
            return
        recount(layout, station)
        keep_schedule(layout, station, schedule(layout, station))


@inlined
def _settle_seat(layout: Layout, at: int, copies: int) -> bool:
    """Says whether the seat's blocks must be counted anew."""
    seat = layout.seats[at]
    wanted, before = copies if seat.blocks else 0, (seat.team, seat.is_short)
    while seat.team > wanted:
        release(layout, at)
    while seat.team < wanted and hire(layout, at, WHOLE_SEAT):
        pass
    seat.is_short = seat.team < wanted
    return bool(seat.blocks and before != (seat.team, seat.is_short))


@kernel
def recount(layout: Layout, station: Record) -> float:
    """Counts the station's blocks anew after its teams have changed. Returns the change in cost."""
    change, index = 0.0, layout.blocks[station.queue].next
    while index != station.queue:
        change += reseat(layout, index, layout.blocks[index].seat)
        layout.counters[0].effort += 5
        index = layout.blocks[index].next
    return change
