"""The cost function of the search, in workers. A plan may break rules, at a penalty.

The head count alone is a plateau. So a worker costs less the fuller they are, which makes idle time
collect until somebody has nothing left to do. A *violation* measures how far a rule is broken, and
is multiplied by the station's current *penalty*. A *clash* is a pair of blocks that are together
and must be apart, or a machine too many for a worker.
"""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.layout import Layout, Record, linked
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.tuning import BREAKAGE_PER_WORKER, CLASH_VIOLATION, EXCESS_VIOLATION


@inlined
def fullness(scales: CostScales, load: int, strain: int) -> float:
    """The share of one worker's capacity that this load and strain take, from 0 to 1."""
    by_time = min(load * scales.per_time, 1.0)
    by_strain = min(strain * scales.per_strain, 1.0)
    return by_time + scales.strain_weight * (by_strain - by_time)


@inlined
def worker_cost(scales: CostScales, load: int, strain: int) -> float:
    """The cost of a worker with this load and strain: 1 if idle, and less the fuller."""
    share = fullness(scales, load, strain)
    return 1.0 - scales.fullness_bonus * share * share


@inlined
def time_violation(scales: CostScales, end: int) -> float:
    """The violation of a worker who ends at that time; 0 within the cycle."""
    excess = end - scales.cycle
    return (
        scales.base_violation + EXCESS_VIOLATION * scales.per_time * excess if excess > 0 else 0.0
    )


@inlined
def strain_violation(scales: CostScales, strain: int) -> float:
    """The violation of a worker with that strain; 0 within the ergonomic limit."""
    excess = strain - scales.strain_limit
    return (
        scales.base_violation + EXCESS_VIOLATION * scales.per_strain * excess if excess > 0 else 0.0
    )


@inlined
def seat_cost(scales: CostScales, penalty: float, blocks: int, load: int, strain: int) -> float:
    """What a seat with this work would cost if its worker never had to wait."""
    cost = worker_cost(scales, load, strain) + penalty * (
        time_violation(scales, load) + strain_violation(scales, strain)
    )
    return cost if blocks else 0.0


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
    count = machines(layout, block, seat)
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


@inlined
def _count(layout: Layout, block: Record, sign: int) -> float:
    """Adds the block to its seat's totals, or takes it off. Returns the change in cost."""
    seat = layout.seats[block.seat]
    station = layout.stations[block.station]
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
    station.clashes += clashing
    before = seat.cost
    seat.cost = seat_cost(layout.scales, station.penalty, seat.blocks, seat.load, seat.strain)
    return float(seat.cost - before + station.penalty * CLASH_VIOLATION * clashing)


@inlined
def clear_seat(layout: Layout, index: int) -> None:
    """Sets all that is counted for a seat to 0."""
    seat = layout.seats[index]
    seat.load = seat.strain = seat.blocks = seat.machines = 0
    for zone in range(layout.zone_counts.shape[1]):
        layout.zone_counts[index, zone] = 0
    for machine in range(layout.machine_counts.shape[1]):
        layout.machine_counts[index, machine] = 0


@kernel
def reseat(layout: Layout, index: int, seat: int) -> float:
    """Gives a block to another seat, leaving the queues as they are. Returns the change in cost."""
    block = layout.blocks[index]
    change = _count(layout, block, -1)
    block.seat = seat
    block.station = layout.seats[seat].station
    return change + _count(layout, block, 1)


@inlined
def breakage(layout: Layout, station: Record) -> int:
    """How badly the station breaks rules, as a whole number; 0 if it is valid.

    A mere count of broken stations would reward piling all the excess up at one.
    """
    scales = layout.scales
    excess = (station.delay + CLASH_VIOLATION * station.clashes) / EXCESS_VIOLATION
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        excess += max(0, seat.load - scales.cycle) * scales.per_time
        excess += max(0, seat.strain - scales.strain_limit) * scales.per_strain
    return 1 + int(BREAKAGE_PER_WORKER * excess) if excess > 0 else 0


@inlined
def set_penalty(layout: Layout, station: Record, penalty: float) -> None:
    """Sets the station's penalty, and updates the costs of its seats."""
    station.penalty = penalty
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        seat.cost = seat_cost(layout.scales, penalty, seat.blocks, seat.load, seat.strain)
