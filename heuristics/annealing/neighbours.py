"""The moves that annealing tries: relocate a block, swap two, or move a group as one."""

from math import log

from taktline.heuristics.annealing import tuning
from taktline.heuristics.annealing.focus import refocus
from taktline.heuristics.annealing.moves import attempt, propose
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.state.costs import (
    NO_BLOCK,
    added_overuse,
    clashes,
    least_seat_cost,
    load_after,
    move_cost,
    seat_cost,
    station_violation,
    time_violation,
)
from taktline.heuristics.state.eligibility import reaches, station_range, suits
from taktline.heuristics.state.layout import MOST_CANDIDATES, Layout, Record, linked
from taktline.heuristics.state.queues import NEVER
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scatter import added_scatter
from taktline.heuristics.state.staff_tables import IDLE
from taktline.heuristics.state.teams import can_do
from taktline.heuristics.state.tuning import CLASH_VIOLATION, EXCESS_VIOLATION


@inlined
def moves_alone(block: Record) -> bool:
    """Whether the block has no group to take along, and needs no copies of its station."""
    return bool(block.group_end - block.group == 1 and not (block.extra_copies or is_tied(block)))


@inlined
def is_tied(block: Record) -> bool:
    """Whether the block must share its worker or its station with another, on a U."""
    return bool(
        block.tied_workers[0] + block.tied_stations[0]
        < block.tied_workers[1] + block.tied_stations[1]
    )


@inlined
def can_go(layout: Layout, block: Record, station: int) -> bool:
    """Whether a block could move to the station by itself."""
    if not moves_alone(block):
        return False
    first, last = station_range(layout, block)
    return first <= station <= last and suits(layout, block, station)


@inlined
def can_swap(layout: Layout, block: Record, other: Record) -> bool:
    """Whether the other could take the station of a block that has gone to the other's."""
    source, block.station = block.station, other.station
    swappable = can_go(layout, other, source)
    block.station = source
    layout.counters[0].effort += 2
    return swappable


@inlined
def draw_station(layout: Layout, own: int, first: int, last: int, nearby: int) -> int:
    """Draws a station of the range. Half of the time, it is within `nearby` stations of `own`."""
    if last - first > 2 * nearby and below(layout.rng, 2):
        first, last = max(first, own - nearby), min(last, own + nearby)
    return first + below(layout.rng, last - first + 1)


@kernel
def try_move(layout: Layout, index: int, temperature: float) -> None:
    """Looks for a move of this block at a few stations, and makes the first that is accepted."""
    block = layout.blocks[index]
    first, last = station_range(layout, block)
    if layout.is_u and is_tied(block):  # Those that it waits for may come along.
        first, last = max(block.first, first - 1), min(block.last, last + 1)
    sites = linked(layout, block.sites)
    allowance = -temperature * log(uniform(layout.rng))
    for _ in range(min(last - first + 1, tuning.MOST_TARGETS)):
        target = draw_station(layout, block.station, first, last, tuning.NEARBY)
        if move_cost(block, block.station) and first <= block.home <= last and below(layout.rng, 2):
            target = block.home
        if layout.is_u and is_tied(block):
            target = _towards_tie(layout, block, target)
        if block.is_unfit and below(layout.rng, 2):
            target = _towards_skill(layout, block, first, last, target)
        if len(sites) and not suits(layout, block, target):
            target = sites[below(layout.rng, len(sites))]
            if not first <= target <= last:
                continue
        source = block.station
        if moves_alone(block):
            count = _propose_single(layout, index, target, allowance)
        else:
            count = propose_group(layout, block, target)
        if count and attempt(layout, count, source, target, allowance):
            refocus(layout, layout.stations[source])
            refocus(layout, layout.stations[target])
            return


@inlined
def _towards_tie(layout: Layout, block: Record, target: int) -> int:
    """The station of a block that this one is tied to and parted from, or else the target."""
    ties = linked(layout, block.tied_workers if below(layout.rng, 2) else block.tied_stations)
    other = layout.blocks[ties[below(layout.rng, len(ties))]].station if len(ties) else target
    return int(other if other != block.station and block.first <= other <= block.last else target)


@kernel
def _towards_skill(layout: Layout, block: Record, first: int, last: int, target: int) -> int:
    """The station in the range that is nearest to someone who can do the block, or else the target.

    Otherwise the tasks of a rare skill would have to meet by chance, anywhere on the line.
    """
    person = draw_able(layout, block)
    if person < 0 or layout.staff.people[person].seat == IDLE:
        return target
    return int(min(max(layout.seats[layout.staff.people[person].seat].station, first), last))


@inlined
def draw_able(layout: Layout, block: Record) -> int:
    """Draws an available person who can do the block and is not on its seat, or gives -1."""
    staff = layout.staff
    for _ in range(min(len(staff.available), tuning.MOST_PEOPLE_DRAWN)):
        person: int = staff.available[below(layout.rng, len(staff.available))]
        layout.counters[0].effort += 1
        if staff.people[person].seat != block.seat and can_do(layout, block, person, block.station):
            return person
    return -1


@inlined
def _round_estimate(layout: Layout, index: int, at: int, other: int) -> float:
    """What transitions would add to the cost of a move to a seat, or a swap with the `other` there.

    It hopes that each block's detour is saved, and that it needs none in its new round.
    """
    block = layout.blocks[index]
    scales, own, seat = layout.scales, layout.seats[block.seat], layout.seats[at]
    gain, saved = block.duration, 0
    if other >= 0:
        gain, saved = gain - layout.blocks[other].duration, layout.blocks[other].detour
    cost = -scales.transition_cost * scales.per_time * (block.detour + saved)
    cost += added_scatter(layout, index, at, other) if scales.scatter_cost else 0.0
    cost += _overrun_by_transitions(layout, own, -gain, block.detour)
    return float(cost + _overrun_by_transitions(layout, seat, gain, saved))


@inlined
def _overrun_by_transitions(layout: Layout, seat: Record, gain: int, saved: int) -> float:
    station, load = layout.stations[seat.station], seat.load + gain
    with_them = time_violation(layout.scales, station, load + seat.transition_time - saved)
    return float(station.penalty * (with_them - time_violation(layout.scales, station, load)))


@inlined
def room(scales: CostScales, station: Record, seat: Record, allowance: float) -> int:
    """The most time that the seat can gain, with no more violation than the allowance."""
    excess = (allowance / station.penalty - scales.base_violation) / EXCESS_VIOLATION
    return int(station.time - seat.load + max(0.0, excess) * scales.cycle + 1)


@inlined
def possible_saving(layout: Layout, source: int, target: int) -> float:
    """The most that a move between two stations can save on their own violations."""
    here, there = layout.stations[source], layout.stations[target]
    saving: float = here.penalty * station_violation(here)
    return saving if target == source else saving + float(there.penalty * station_violation(there))


@inlined
def _propose_single(layout: Layout, index: int, target: int, allowance: float) -> int:
    """Draws one of the relocations and swaps with a station that the loads alone allow."""
    scales, block = layout.scales, layout.blocks[index]
    source, own = block.station, layout.seats[block.seat]
    here, there = layout.stations[source], layout.stations[target]
    saving = possible_saving(layout, source, target)
    allowance += saving + own.cost + move_cost(block, source) - move_cost(block, target)
    load, strain = load_after(layout, block.seat, NO_BLOCK, index), own.strain - block.strain
    found = looked = 0

    left = seat_cost(scales, here, own, own.blocks - 1, load, strain)
    if target != source:
        left += there.penalty * added_overuse(layout, block, target)
    vacancy_seen = False
    # A swap may overload a worker only by what the allowance can pay for.
    spare = allowance - least_seat_cost(scales, here) - least_seat_cost(scales, there)
    shortest, longest, leeway = NEVER, 0, here.transition_cost + there.transition_cost
    for at in range(there.seats, there.seats_end):
        seat = layout.seats[at]
        # An unfit block would flee to one new worker after another, ahead of the penalties.
        if not reaches(block, seat) or (block.is_unfit and not seat.blocks and target != source):
            continue
        if seat.blocks == 0 and not layout.has_places:
            if vacancy_seen:
                continue
            vacancy_seen = True
        looked += 1
        if seat.blocks and at != block.seat:
            most = spare + seat.cost + leeway
            shortest = min(shortest, block.duration - room(scales, there, seat, most))
            longest = max(longest, block.duration + room(scales, here, own, most))
        if at == block.seat:
            promising = here.delay > 0 or block.detour > 0 or layout.is_u
        else:
            load = load_after(layout, at, index, NO_BLOCK)
            cost = seat_cost(scales, there, seat, 1, load, seat.strain + block.strain)
            if layout.has_rounds:
                cost += _round_estimate(layout, index, at, -1)
            added, per_clash = left + cost - seat.cost, there.penalty * CLASH_VIOLATION
            promising = (
                added <= allowance and added + per_clash * clashes(layout, block, at) <= allowance
            )
        if promising and found < MOST_CANDIDATES:
            layout.candidates[found] = ~at
            found += 1

    at = layout.blocks[there.queue].next
    if layout.is_varying:
        shortest, longest = 0, NEVER
    while at != there.queue and shortest <= longest:
        other = layout.blocks[at]
        looked += 1
        if not shortest <= other.duration <= longest:
            at = other.next
            continue
        seat = layout.seats[other.seat]
        rounds = _round_estimate(layout, index, other.seat, at) if layout.has_rounds else 0.0
        time_gap, strain_gap = block.duration - other.duration, block.strain - other.strain
        load, other_load = own.load - time_gap, seat.load + time_gap
        if layout.is_varying:
            load = load_after(layout, block.seat, at, index)
            other_load = load_after(layout, other.seat, index, at)
        cost = seat_cost(scales, here, own, 1, load, own.strain - strain_gap)
        cost += seat_cost(scales, there, seat, 1, other_load, seat.strain + strain_gap)
        cost += rounds + move_cost(other, source) - move_cost(other, target)
        is_other = other.seat != block.seat and reaches(block, seat) and reaches(other, own)
        if cost - seat.cost <= allowance and is_other and found < MOST_CANDIDATES:
            layout.candidates[found] = at
            found += 1
        at = other.next
    layout.counters[0].moves += looked
    layout.counters[0].effort += looked + 4

    while found:
        pick = below(layout.rng, found)
        at = layout.candidates[pick]
        if at < 0:
            return propose(layout, 0, index, ~at)
        other = layout.blocks[at]
        if can_swap(layout, block, other):
            return propose(layout, propose(layout, 0, index, other.seat), at, block.seat)
        found -= 1
        layout.candidates[pick] = layout.candidates[found]
    return 0


@kernel
def propose_group(layout: Layout, block: Record, target: int) -> int:
    """Takes a same-station group to another station, or a same-worker group to another seat.

    The block there that is most like them in time may come back in exchange.
    """
    source, there = block.station, layout.stations[target]
    layout.counters[0].moves += 1
    layout.counters[0].effort += 20
    if there.seats == there.seats_end:
        return 0
    seat = _some_seat(layout, there)
    scatter = below(layout.rng, 2)
    count = time = 0
    for k in range(block.group_end - block.group):
        # In this order, each member finds only successors or only predecessors in the queue.
        index = block.group_end - 1 - k if target > source else block.group + k
        member = layout.blocks[index]
        if member.leader == block.leader or (target != source and not scatter):
            count = propose(layout, count, index, seat)
            time += member.duration
        elif target != source:
            count = propose(layout, count, index, _seat_for(layout, count, member, there))

    if is_tied(block):
        return _with_ties(layout, count, block, seat)
    excess = layout.seats[seat].load + time - there.time
    if excess <= 0 or seat == block.seat:
        return count
    for move in layout.moves[:count]:
        layout.blocks[move.block].station = target
    partner, closest = -1, there.time
    at = layout.blocks[there.queue].next
    while at != there.queue:
        other = layout.blocks[at]
        gap = other.duration - excess
        if other.seat == seat and 0 <= gap < closest and can_go(layout, other, source):
            partner, closest = at, gap
        at = other.next
    for move in layout.moves[:count]:
        layout.blocks[move.block].station = source
    return count if partner < 0 else propose(layout, count, partner, block.seat)


@kernel
def _with_ties(layout: Layout, count: int, block: Record, seat: int) -> int:
    """Adds the blocks at this one's station that are tied to it, where they may go along."""
    target = layout.seats[seat].station
    for span in (block.tied_workers, block.tied_stations):
        for index in linked(layout, span):
            other = layout.blocks[index]
            may_go = other.station == block.station and other.group_end - other.group == 1
            may_go &= other.first <= target <= other.last and suits(layout, other, target)
            for move in layout.moves[:count]:
                may_go &= move.block != index
            if may_go and (other.seat == block.seat or target != block.station):
                count = propose(layout, count, index, seat)
    return count


@inlined
def _seat_for(layout: Layout, count: int, member: Record, station: Record) -> int:
    """The seat proposed for the rest of a member's same-worker group, or else any."""
    for move in layout.moves[:count]:
        if layout.blocks[move.block].leader == member.leader:
            return int(move.seat)
    return _some_seat(layout, station)


@kernel
def _some_seat(layout: Layout, station: Record) -> int:
    """Draws a manned seat of the station, or its first vacant one. Named places all count."""
    if layout.has_places:
        return int(station.seats + below(layout.rng, station.seats_end - station.seats))
    vacant = station.crew < station.seats_end - station.seats
    skip = below(layout.rng, station.crew + vacant)
    wanted = skip < station.crew
    for seat in range(station.seats, station.seats_end):
        if (layout.seats[seat].blocks > 0) == wanted:
            if skip == 0 or not wanted:
                return seat
            skip -= 1
    return int(station.seats)
