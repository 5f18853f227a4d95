"""Tries a few changes of seat between two stations, and keeps them or takes them back."""

from taktline.heuristics.annealing.legs import choose_legs, restore_legs
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import reseat
from taktline.heuristics.state.layout import Layout, Record
from taktline.heuristics.state.queues import NEVER, link, sort_queue, unlink
from taktline.heuristics.state.restaffing import settle
from taktline.heuristics.state.scheduling import enqueue, keep_schedule, schedule


@inlined
def propose(layout: Layout, count: int, block: int, seat: int) -> int:
    """Adds one change to the `count` proposed so far, and returns the new count."""
    layout.moves[count].block, layout.moves[count].seat = block, seat
    return count + 1


@inlined
def attempt(layout: Layout, count: int, source: int, target: int, allowance: float) -> bool:
    """Makes the proposed changes if they raise the cost by no more than the allowance."""
    if layout.is_u and not choose_legs(layout, count):
        return False
    is_made = _attempt(layout, count, source, target, allowance)
    if layout.is_u and not is_made:
        restore_legs(layout, count)
    if layout.has_people:
        settle(layout, layout.stations[source])
        settle(layout, layout.stations[target])
    return is_made


@kernel
def _attempt(layout: Layout, count: int, source: int, target: int, allowance: float) -> bool:
    moves = layout.moves[:count]
    here, there = layout.stations[source], layout.stations[target]
    layout.counters[0].effort += 10 * count
    allowance += there.penalty * there.delay + there.transition_cost
    if source != target:
        allowance += here.penalty * here.delay + here.transition_cost
    for move in moves:
        move.old_seat = layout.blocks[move.block].seat
        allowance -= reseat(layout, move.block, move.seat)

    # So far this supposes that nobody waits or walks. Only a move that passes is worth a schedule.
    if allowance >= 0:
        for move in moves:
            move.old_previous = layout.blocks[move.block].previous
            unlink(layout, move.block)
        here_delay = there_delay = _requeue(layout, count, target)
        allowance -= there.penalty * there_delay + there.new_transition_cost
        requeued_here = allowance >= 0 and source != target
        if requeued_here:
            here_delay = _requeue(layout, count, source)
            allowance -= here.penalty * here_delay + here.new_transition_cost
        if allowance >= 0:
            _commit(layout, here, here_delay)
            _commit(layout, there, there_delay)
            return True
        for move in moves:
            if requeued_here or layout.blocks[move.block].station == target:
                unlink(layout, move.block)
        for k in range(count - 1, -1, -1):
            link(layout, moves[k].block, moves[k].old_previous)
    for k in range(count - 1, -1, -1):
        reseat(layout, moves[k].block, moves[k].old_seat)
    return False


@kernel
def _requeue(layout: Layout, count: int, at: int) -> float:
    """Queues the blocks that come to a station, and returns the station's new delay."""
    station = layout.stations[at]
    in_order, is_timed = True, station.crew > 1 or layout.has_rounds
    for move in layout.moves[:count]:
        if layout.blocks[move.block].station != at:
            continue
        origin = layout.seats[move.old_seat].station
        if is_timed or origin == at or layout.is_u:
            in_order &= enqueue(layout, move.block) != NEVER
        elif origin < at:
            # A lone worker never waits, and a block from upstream has no predecessor here.
            link(layout, move.block, station.queue)
        else:
            link(layout, move.block, layout.blocks[station.queue].previous)
    if not in_order:
        return float(NEVER)
    return schedule(layout, station) if is_timed else 0.0


@inlined
def _commit(layout: Layout, station: Record, delay: float) -> None:
    keep_schedule(layout, station, delay)
    if station.crew > 1:
        sort_queue(layout, station)
