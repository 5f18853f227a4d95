"""What a balance costs, in workers, while it may still break rules.

The head count alone is a plateau. So a worker costs less the fuller they are, which makes idle time
collect until somebody has nothing left to do. A fault is allowed at the station's current penalty.
"""

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.layout import Layout, Record, linked
from taktline.heuristics.state.scales import CostScales

SLOPE = 2.0
"""The fault of a whole cycle of excess: more than the worker who would take it on."""
CLASH = 0.5
"""The fault of two blocks that are together and must be apart."""
BREAKAGE_PER_WORKER = 20


@inlined
def fullness(scales: CostScales, load: int, strain: int) -> float:
    by_time = min(load * scales.per_time, 1.0)
    by_strain = min(strain * scales.per_strain, 1.0)
    return by_time + scales.strain_weight * (by_strain - by_time)


@inlined
def worker_cost(scales: CostScales, load: int, strain: int) -> float:
    share = fullness(scales, load, strain)
    return 1.0 - scales.fullness_bonus * share * share


@inlined
def overrun(scales: CostScales, end: int) -> float:
    """The fault of a worker who ends at that time."""
    excess = end - scales.cycle
    return scales.fault + SLOPE * scales.per_time * excess if excess > 0 else 0.0


@inlined
def overstrain(scales: CostScales, strain: int) -> float:
    excess = strain - scales.strain_limit
    return scales.fault + SLOPE * scales.per_strain * excess if excess > 0 else 0.0


@inlined
def seat_cost(scales: CostScales, penalty: float, blocks: int, load: int, strain: int) -> float:
    """What a seat with this work would cost if its worker never had to wait."""
    cost = worker_cost(scales, load, strain) + penalty * (
        overrun(scales, load) + overstrain(scales, strain)
    )
    return cost if blocks else 0.0


@inlined
def clashes(layout: Layout, block: Record, seat: int) -> int:
    """How many blocks the block must be apart from, and would not be on this seat."""
    count = 0
    for side in linked(layout, block.foes):
        count += layout.sides[seat, side]
    for rival in linked(layout, block.rivals):
        count += layout.blocks[rival].seat == seat
    for stranger in linked(layout, block.strangers):
        count += layout.blocks[stranger].station == layout.seats[seat].station
    return count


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
    for side in linked(layout, block.sides):
        layout.sides[block.seat, side] += sign
    clashing = sign * clashes(layout, block, block.seat)
    station.clashes += clashing
    before = seat.cost
    seat.cost = seat_cost(layout.scales, station.penalty, seat.blocks, seat.load, seat.strain)
    return float(seat.cost - before + station.penalty * CLASH * clashing)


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
    """0 if the station is valid. Else 1, and more the further it is from that.

    A mere count of broken stations would reward piling all the excess up at one.
    """
    scales = layout.scales
    excess = (station.delay + CLASH * station.clashes) / SLOPE
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        excess += max(0, seat.load - scales.cycle) * scales.per_time
        excess += max(0, seat.strain - scales.strain_limit) * scales.per_strain
    return 1 + int(BREAKAGE_PER_WORKER * excess) if excess > 0 else 0


@inlined
def set_penalty(layout: Layout, station: Record, penalty: float) -> None:
    station.penalty = penalty
    for index in range(station.seats, station.seats_end):
        seat = layout.seats[index]
        seat.cost = seat_cost(layout.scales, penalty, seat.blocks, seat.load, seat.strain)
