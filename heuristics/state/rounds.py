"""The schedule of a station whose workers walk, or start blocks together.

A worker's *round* is their blocks in the order of the queue, and the way back to the first. Both
that way back and a partner can hold a block back, which one pass over the queue cannot see. So the
pass is repeated, with a later `release` for such blocks, until none is held back any more.
"""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.costs import time_violation
from taktline.heuristics.state.layout import Layout, Record, linked
from taktline.heuristics.state.queues import new_epoch, run_block
from taktline.heuristics.state.round_tables import NONE
from taktline.heuristics.state.teams import delay_before
from taktline.model.problem.transition_times import FORWARD, RETURNING


@inlined
def between(layout: Layout, origin: int, destination: int, way: int) -> int:
    """A worker's time from one block to another, FORWARD or RETURNING."""
    tables = layout.rounds
    source = tables.blocks[origin]
    time: int = tables.walks[way, source.exit_zone, tables.blocks[destination].entry_zone]
    if tables.crossing_time and layout.blocks[origin].leg != layout.blocks[destination].leg:
        time += tables.crossing_time
    low, high = source.setups, source.setups_end
    if high - low == len(tables.blocks):
        return time + int(tables.setups[low + destination].times[way])
    while low < high:
        middle = (low + high) // 2
        setup = tables.setups[middle]
        if setup.destination == destination:
            return time + int(setup.times[way])
        low, high = (middle + 1, high) if setup.destination < destination else (low, middle)
    return time


@kernel
def detour(layout: Layout, index: int, before: int, after: int, first: int, last: int) -> int:
    """What a block between two neighbours adds to a round that runs from `first` to `last`."""
    if before == NONE and after == NONE:
        return between(layout, index, index, RETURNING)
    into = RETURNING if before == NONE else FORWARD
    onward = RETURNING if after == NONE else FORWARD
    origin, destination = last if before == NONE else before, first if after == NONE else after
    direct = between(layout, origin, destination, max(into, onward))
    return (
        between(layout, origin, index, into) + between(layout, index, destination, onward) - direct
    )


@kernel
def schedule_rounds(layout: Layout, station: Record) -> float:
    """Gives the station's blocks their starts. Returns the violation beyond that of the loads."""
    tables, passes = layout.rounds, station.crew
    index = layout.blocks[station.queue].next
    while index != station.queue:
        tables.blocks[index].release = 0
        passes += tables.blocks[index].joints_end > tables.blocks[index].joints
        index = layout.blocks[index].next
    has_joints, lag = passes > station.crew, 0
    for _ in range(passes + 1):
        run_rounds(layout, station)
        lag = _hold_back_for_partners(layout, station) if has_joints else 0
        if not (_hold_back_for_returns(layout, station) or lag):
            break

    scales = layout.scales
    delay = time_violation(scales, station, station.time + lag)
    transition_time = 0
    for at in range(station.seats, station.seats_end):
        own = tables.seats[at]
        if own.first != NONE:
            length = max(own.end, own.end + _way_back(layout, own) - layout.blocks[own.first].start)
            length = max(length, layout.seats[at].load + own.transition_time)
            delay += time_violation(scales, station, length)
            delay -= time_violation(scales, station, layout.seats[at].load)
            transition_time += own.transition_time
    station.new_transition_cost = scales.transition_cost * scales.per_time * transition_time
    return max(delay, 0.0)


@kernel
def run_rounds(layout: Layout, station: Record) -> None:
    """Starts each block of the queue as early as it can, from its release on."""
    tables = layout.rounds
    epoch = latest = new_epoch(layout, station)
    for at in range(station.seats, station.seats_end):
        own = tables.seats[at]
        own.first = own.last = NONE
        own.end = own.transition_time = 0
    index = layout.blocks[station.queue].next
    while index != station.queue:
        block, step = layout.blocks[index], tables.blocks[index]
        own = tables.seats[block.seat]
        earliest, is_joint = epoch + step.release, step.joints_end > step.joints
        step.before, step.after = own.last, NONE
        if own.last == NONE:
            own.first = index
        else:
            tables.blocks[own.last].after = index
            gap = between(layout, own.last, index, FORWARD)
            own.transition_time += gap
            if tables.has_transitions:
                earliest = max(earliest, layout.blocks[own.last].clock + gap)
        if is_joint:
            _free_zones_of_partners(layout, station, index)
        run_block(layout, block, block.predecessors, earliest)
        if is_joint:
            _hold_zones_for_partners(layout, step)
        block.start = block.clock - block.duration - epoch
        own.last, own.end = index, max(own.end, block.clock - epoch)
        latest = max(latest, block.clock)
        layout.counters[0].effort += 1
        index = block.next
    layout.counters[0].epoch = latest
    for at in range(station.seats, station.seats_end):
        tables.seats[at].transition_time += _way_back(layout, tables.seats[at])


@kernel
def keep_rounds(layout: Layout, station: Record) -> None:
    """Notes what the rounds that were scheduled last cost, and what each block adds to its own."""
    tables = layout.rounds
    station.transition_cost = station.new_transition_cost
    for at in range(station.seats, station.seats_end if tables.has_transitions else 0):
        own = tables.seats[at]
        layout.seats[at].transition_time = own.transition_time
        index = own.first
        while index != NONE:
            step = tables.blocks[index]
            first = step.after if index == own.first else own.first
            last = step.before if index == own.last else own.last
            layout.blocks[index].detour = detour(
                layout, index, step.before, step.after, first, last
            )
            layout.counters[0].effort += 2
            index = step.after


@inlined
def is_partner(layout: Layout, index: int, other: int) -> bool:
    """Whether the two blocks start a fixed time apart."""
    step = layout.rounds.blocks[index]
    found = False
    for joint in range(step.joints, step.joints_end):
        found |= layout.rounds.joints[joint].partner == other
    return found


@inlined
def _way_back(layout: Layout, own: Record) -> int:
    return 0 if own.first == NONE else between(layout, own.last, own.first, RETURNING)


@kernel
def _free_zones_of_partners(layout: Layout, station: Record, index: int) -> None:
    """Sets the clocks of a joint block's zones as if its partners had not been in them."""
    for zone in linked(layout, layout.blocks[index].zones):
        time, at = 0, layout.blocks[index].previous
        while at != station.queue:
            other = layout.blocks[at]
            for held in linked(layout, other.zones):
                if held == zone and other.duration and not is_partner(layout, index, at):
                    time = max(time, other.clock)
            at = other.previous
        layout.zone_clocks[zone] = time


@inlined
def _hold_zones_for_partners(layout: Layout, step: Record) -> None:
    """Keeps zones taken until a joint block's partners end, which may be after the block does."""
    for joint in range(step.joints, step.joints_end):
        partner = layout.blocks[layout.rounds.joints[joint].partner]
        for zone in linked(layout, partner.zones):
            if partner.duration:
                layout.zone_clocks[zone] = max(layout.zone_clocks[zone], partner.clock)


@kernel
def _hold_back_for_partners(layout: Layout, station: Record) -> int:
    """Releases no block before its partners let it start. Returns by how much they were early."""
    tables, lag = layout.rounds, 0
    index = layout.blocks[station.queue].next
    while index != station.queue:
        block, step = layout.blocks[index], tables.blocks[index]
        for at in range(step.joints, step.joints_end):
            joint = tables.joints[at]
            partner = layout.blocks[joint.partner]
            due = partner.start + joint.lag
            if layout.has_people and (joint.lead or joint.partner_lead):
                due += delay_before(layout, partner, joint.partner_lead)
                due -= delay_before(layout, block, joint.lead)
            if partner.station == block.station and due > block.start:
                step.release = max(step.release, due)
                lag += due - block.start
        index = block.next
    return lag


@kernel
def _hold_back_for_returns(layout: Layout, station: Record) -> bool:
    """Lets a worker who waits in their round begin it later, if they would not be back in time.

    Says whether any has to. Where a worker overruns in any case, it would not help.
    """
    tables, held = layout.rounds, False
    for at in range(station.seats, station.seats_end):
        own = tables.seats[at]
        if max(own.end, layout.seats[at].load + own.transition_time) > station.time:
            return False
    for at in range(station.seats, station.seats_end):
        own = tables.seats[at]
        due = own.end + _way_back(layout, own) - station.time
        if own.first != NONE and due > layout.blocks[own.first].start:
            tables.blocks[own.first].release = max(tables.blocks[own.first].release, due)
            held = True
    return held
