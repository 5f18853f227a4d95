"""The cost function of the search, in workers. A plan may break rules, at a penalty.

The head count alone is a plateau. So a worker costs less the fuller they are, which makes idle time
collect until somebody has nothing left to do. A *violation* measures how far a rule is broken, and
is multiplied by the station's current *penalty*. A *clash* is a pair of blocks that are together
and must be apart or the other way round, a machine too many for a worker, a block out of its
worker's reach or short of people, or a worker too many for a station.
"""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.eligibility import reaches
from taktline.heuristics.state.layout import Layout, Record, linked, station_count
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scatter import count_scatter
from taktline.heuristics.state.teams import hire, limit_strain, margin_of, team_time
from taktline.heuristics.state.tuning import (
    BREAKAGE_PER_WORKER,
    CLASH_VIOLATION,
    EXCESS_VIOLATION,
    LAST_SHARE,
    NEVER_FITS,
    UNFIT_VIOLATION,
    UNFIT_WORK_VIOLATION,
)

NO_BLOCK = -1


@inlined
def fullness(scales: CostScales, load: float, strain: float) -> float:
    """The share of one worker's capacity that this load and strain take, from 0 to 1."""
    by_time = min(load * scales.per_time, 1.0)
    by_strain = min(strain * scales.per_strain, 1.0)
    return by_time + scales.strain_weight * (by_strain - by_time)


@inlined
def worker_cost(scales: CostScales, station: Record, load: int, strain: int) -> float:
    """The cost of a seat's workers in all copies: 1 for each if idle, and less the fuller."""
    if station.copies == 1:
        return _cost_at(scales, fullness(scales, load, strain))
    share = fullness(scales, load * station.per_copy, strain * station.per_copy)
    return float(station.copies * _cost_at(scales, share))


@inlined
def least_seat_cost(scales: CostScales, station: Record) -> float:
    """No manned seat there that keeps to the station's time costs less."""
    return float(station.copies * _cost_at(scales, 1.0) + min(0.0, station.price) * station.time)


@inlined
def _cost_at(scales: CostScales, share: float) -> float:
    """The cost of one worker. One term gathers idle time, and the other rewards a close fit."""
    fit = LAST_SHARE / (1.0 + LAST_SHARE - share)
    return scales.worker_weight * (1.0 - scales.fullness_bonus * (share * share + fit))


@inlined
def _excess_violation(scales: CostScales, excess: int, per_unit: float) -> float:
    """The violation of a limit on a sum, be that of time, of strain or of what a station uses."""
    return scales.base_violation + EXCESS_VIOLATION * per_unit * excess if excess > 0 else 0.0


@inlined
def time_violation(scales: CostScales, station: Record, end: int) -> float:
    """The violation of a worker who ends at that time; 0 within the station's time."""
    return _excess_violation(scales, end - station.time, scales.per_time)


@inlined
def strain_violation(scales: CostScales, seat: Record, strain: int) -> float:
    """The violation of a worker with that strain; 0 within the seat's ergonomic limit."""
    return _excess_violation(scales, strain - seat.strain_limit, seat.per_strain)


@inlined
def unfit_violation(layout: Layout, blocks: int, work: int) -> float:
    """The violation of so many blocks, with so much work, that their people cannot do."""
    return UNFIT_VIOLATION * blocks + UNFIT_WORK_VIOLATION * work * layout.scales.per_time


@inlined
def added_overuse(layout: Layout, block: Record, station: int) -> float:
    """The violation of its limits that the block would add to a station that it is not at."""
    added = 0.0
    for use in layout.uses[block.uses[0] : block.uses[1]]:
        limit = layout.limits[station, use.name]
        excess = limit.used - limit.most
        added += _excess_violation(layout.scales, excess + use.amount, limit.per_unit)
        added -= _excess_violation(layout.scales, excess, limit.per_unit)
    return added


@inlined
def station_violation(station: Record) -> float:
    """The station's violation beyond what its seats' loads and strains have."""
    violation = station.delay + CLASH_VIOLATION * station.clashes
    return float(violation + station.overuse + station.unfitness)


@inlined
def seat_cost(
    scales: CostScales, station: Record, seat: Record, blocks: int, load: int, strain: int
) -> float:
    """What a seat with this work would cost if its worker never had to wait or walk."""
    violation = time_violation(scales, station, load) + strain_violation(scales, seat, strain)
    cost = worker_cost(scales, station, load, strain) + (station.price + scales.load_cost) * load
    return float(cost + station.penalty * violation) if blocks else 0.0


@inlined
def load_after(layout: Layout, at: int, taken: int, given: int) -> int:
    """A seat's load if it took one block and gave another away. Either may be `NO_BLOCK`."""
    if layout.is_varying:
        return _varying_load_after(layout, at, taken, given)
    load: int = layout.seats[at].load
    load += layout.blocks[taken].duration if taken != NO_BLOCK else 0
    return load - layout.blocks[given].duration if given != NO_BLOCK else load


@kernel
def _varying_load_after(layout: Layout, at: int, taken: int, given: int) -> int:
    """A block that the team cannot do counts as a hopeless overrun.

    It would otherwise flee from station to station, ahead of the penalties that are to cure it.
    """
    seat, is_fit = layout.seats[at], True
    load, squares = seat.load - seat.margin, seat.squares
    if given != NO_BLOCK:
        load, squares = load - layout.blocks[given].duration, squares - layout.blocks[given].squares
    if taken != NO_BLOCK:
        duration, own = layout.blocks[taken].duration, layout.blocks[taken].squares
        if layout.has_people:
            duration, own, _, is_fit = team_time(layout, layout.blocks[taken], at)
        load, squares = load + duration, squares + own
    layout.counters[0].effort += 1
    load += margin_of(layout, squares)
    return int(load if is_fit else load + NEVER_FITS * layout.stations[seat.station].time)


@inlined
def seat_delta(layout: Layout, seat: Record, blocks: int, time: int, strain: int) -> float:
    """The change in `seat_cost` if the seat gains so many blocks, and so much time and strain."""
    station, load = layout.stations[seat.station], seat.load + time
    cost = seat_cost(layout.scales, station, seat, seat.blocks + blocks, load, seat.strain + strain)
    return float(cost - seat.cost)


@inlined
def move_cost(block: Record, station: int) -> float:
    """What it costs that the block is at this station, if today's balance has it elsewhere."""
    return 0.0 if station == block.home else float(block.move_cost)


@inlined
def machines(layout: Layout, block: Record, seat: int) -> int:
    """How many more machines beyond the limit the block would bring to a seat that it is not on."""
    new = 0
    for machine in linked(layout, block.machines):
        new += layout.machine_counts[seat, machine] == 0
    return new and max(0, min(new, layout.seats[seat].machines + new - layout.max_machines))


@inlined
def clashes(layout: Layout, block: Record, seat: int) -> int:
    """How many clashes the block would add to a seat that it is not on."""
    count: int = machines(layout, block, seat) + (not reaches(block, layout.seats[seat]))
    for zone in linked(layout, block.incompatible_zones):
        count += layout.zone_counts[seat, zone]
    for other in linked(layout, block.different_workers):
        count += layout.blocks[other].seat == seat
    for other in linked(layout, block.different_stations):
        count += layout.blocks[other].station == layout.seats[seat].station
    return count


@inlined
def _count_machines(layout: Layout, block: Record, sign: int) -> None:
    for machine in linked(layout, block.machines):
        before = layout.machine_counts[block.seat, machine]
        layout.machine_counts[block.seat, machine] = before + sign
        if before == 0 or before + sign == 0:
            layout.seats[block.seat].machines += sign


@kernel
def _count_uses(layout: Layout, block: Record, sign: int) -> float:
    """Adds the block's uses to its station's, or takes them off. Returns the change in cost."""
    if block.station == station_count(layout):
        return 0.0
    station, limits = layout.stations[block.station], layout.limits[block.station]
    for use in layout.uses[block.uses[0] : block.uses[1]]:
        limits[use.name].used += sign * use.amount
    before, station.overuse = station.overuse, 0.0
    for limit in limits:
        station.overuse += _excess_violation(layout.scales, limit.used - limit.most, limit.per_unit)
    return float(station.penalty * (station.overuse - before))


@kernel
def _count_copies(layout: Layout, block: Record, sign: int) -> float:
    """Builds the station as often as its blocks now need. Returns the change in cost."""
    station = layout.stations[block.station]
    layout.copy_counts[block.station, block.extra_copies] += sign
    extra = layout.copy_counts.shape[1] - 1
    while extra and layout.copy_counts[block.station, extra] <= 0:
        extra -= 1
    change = 0.0
    set_copies(layout, station, 1 + extra)
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        change -= seat.cost
        seat.cost = seat_cost(layout.scales, station, seat, seat.blocks, seat.load, seat.strain)
        change += seat.cost
    return change


@inlined
def set_copies(layout: Layout, station: Record, copies: int) -> None:
    """Sets the station's copies, and the limits that grow with them."""
    station.copies, station.per_copy = copies, 1 / copies
    station.time = copies * layout.scales.cycle
    for at in range(station.seats, station.seats_end):
        limit_strain(layout, at)


@kernel
def _count_varying(layout: Layout, index: int, sign: int) -> float:
    """Counts what people and margins add, as a block comes or goes. Returns the change in cost."""
    block = layout.blocks[index]
    seat, station = layout.seats[block.seat], layout.stations[block.station]
    if layout.has_people and sign > 0:
        is_placed = block.station < station_count(layout)
        # A seat that is short waits for `settle`, or it could take someone whom a trial set free.
        if is_placed and not (seat.team or seat.is_short):
            hire(layout, block.seat, index)
        block.duration, block.squares, block.extra_copies, is_fit = team_time(
            layout, block, block.seat
        )
        block.is_unfit = is_placed and not is_fit
        block.is_short = is_placed and (seat.is_short or not seat.team)
    seat.work, seat.squares = seat.work + sign * block.work, seat.squares + sign * block.squares
    margin, seat.margin = seat.margin, margin_of(layout, seat.squares)
    seat.load += seat.margin - margin
    if not (block.is_unfit or block.is_short):
        return 0.0
    station.clashes += sign * block.is_short
    station.unfit += sign * block.is_unfit
    station.unfit_work += sign * block.is_unfit * block.work
    before, station.unfitness = (
        station.unfitness,
        unfit_violation(layout, station.unfit, station.unfit_work),
    )
    change = station.unfitness - before + sign * block.is_short * CLASH_VIOLATION
    return float(station.penalty * change)


@kernel
def _count_ties(layout: Layout, block: Record, sign: int) -> float:
    """Counts a clash at both stations for each tie that is parted. Returns the change in cost."""
    change, unplaced = 0.0, station_count(layout)
    for at in range(block.tied_workers[0], block.tied_workers[1]):
        other = layout.blocks[layout.links[at]]
        if other.seat != block.seat and unplaced not in (block.station, other.station):
            change += _count_parted(layout, block, other, sign)
    for at in range(block.tied_stations[0], block.tied_stations[1]):
        other = layout.blocks[layout.links[at]]
        if other.station != block.station and unplaced not in (block.station, other.station):
            change += _count_parted(layout, block, other, sign)
    return change


@inlined
def _count_parted(layout: Layout, block: Record, other: Record, sign: int) -> float:
    here, there = layout.stations[block.station], layout.stations[other.station]
    here.clashes += sign
    there.clashes += sign
    return float(sign * CLASH_VIOLATION * (here.penalty + there.penalty))


@inlined
def _count(layout: Layout, index: int, sign: int) -> float:
    """Adds the block to its seat's totals, or takes it off. Returns the change in cost."""
    block = layout.blocks[index]
    change = _count_varying(layout, index, sign) if layout.is_varying else 0.0
    if layout.is_u:
        change += _count_ties(layout, block, sign)
    if len(layout.rounds.distances) and block.station < station_count(layout):
        change += count_scatter(layout, index, sign)
    seat = layout.seats[block.seat]
    station = layout.stations[block.station]
    surplus = max(0, station.crew - station.places)
    station.crew -= seat.blocks > 0
    seat.blocks += sign
    station.crew += seat.blocks > 0
    seat.load += sign * block.duration
    seat.strain += sign * block.strain
    for zone in linked(layout, block.exclusive_zones):
        layout.zone_counts[block.seat, zone] += sign
    if sign < 0:
        _count_machines(layout, block, sign)
    clashing = sign * clashes(layout, block, block.seat)
    if sign > 0:
        _count_machines(layout, block, sign)
    clashing += max(0, station.crew - station.places) - surplus
    station.clashes += clashing
    before = seat.cost
    seat.cost = seat_cost(layout.scales, station, seat, seat.blocks, seat.load, seat.strain)
    change += float(seat.cost - before + station.penalty * CLASH_VIOLATION * clashing)
    moved = sign * move_cost(block, block.station)
    station.move_cost += moved
    change += moved
    if block.uses[0] < block.uses[1]:
        change += _count_uses(layout, block, sign)
    return change + _count_copies(layout, block, sign) if block.extra_copies else change


@inlined
def clear_seat(layout: Layout, index: int) -> None:
    """Sets all that is counted for a seat to 0."""
    seat = layout.seats[index]
    seat.load = seat.strain = seat.blocks = seat.machines = seat.transition_time = 0
    seat.work = seat.squares = seat.margin = seat.team = seat.is_short = 0
    for zone in range(layout.zone_counts.shape[1]):
        layout.zone_counts[index, zone] = 0
    for zone in range(len(layout.rounds.distances)):
        layout.rounds.remoteness[index, zone] = 0
    for machine in range(layout.machine_counts.shape[1]):
        layout.machine_counts[index, machine] = 0


@kernel
def reseat(layout: Layout, index: int, seat: int) -> float:
    """Gives a block to another seat, leaving the queues as they are. Returns the change in cost."""
    block = layout.blocks[index]
    change = _count(layout, index, -1)
    block.seat = seat
    block.station = layout.seats[seat].station
    return change + _count(layout, index, 1)


@inlined
def breakage(layout: Layout, station: Record) -> int:
    """How badly the station breaks rules, as a whole number; 0 if it is valid.

    A mere count of broken stations would reward piling all the excess up at one.
    """
    scales = layout.scales
    excess = station_violation(station) / EXCESS_VIOLATION
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        excess += max(0, seat.load - station.time) * scales.per_time
        excess += max(0, seat.strain - seat.strain_limit) * seat.per_strain
    return 1 + int(BREAKAGE_PER_WORKER * excess) if excess > 0 else 0


@inlined
def set_penalty(layout: Layout, station: Record, penalty: float) -> None:
    """Sets the station's penalty, and updates the costs of its seats."""
    station.penalty = penalty
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        seat.cost = seat_cost(layout.scales, station, seat, seat.blocks, seat.load, seat.strain)
