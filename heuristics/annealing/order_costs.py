"""What overload costs while a balance is annealed, in workers' worth. Times are in cycles.

Before there is a good sequence it is the *expected* overload, which follows from the mean and the
variance of a worker's time. Afterwards it is the overload on that sequence. Walks count as on the
average workpiece, so both only steer: a result is ranked by its exact figure.
"""

from math import expm1, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.annealing import tuning
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.layout import Floats, Layout, Record, Records
from taktline.heuristics.state.overload import carried_over
from taktline.model.problem.lists import Ints

STEPS_PER_CYCLE = 2**16
"""Times on a sequence are whole steps, so that a move can be taken back exactly."""
SEAT_COSTS = np.dtype(
    [(name, np.float64) for name in ("mean", "variance", "room", "drift", "cost", "new_cost")]
)
"""`room` is the station's time, less the walks. `new_cost` is with the move that is being tried."""


class OrderCosts(NamedTuple):
    """A block's time is a sum of *terms*, each a time on the orders of one condition.

    Without any seats, overload does not count. Without any workpieces, the expected one does.
    """

    weight: float
    term_starts: Ints
    term_conditions: Ints
    term_times: Floats
    means: Floats
    noises: Floats
    """For each block. Its noise is the variance that comes of its deviations."""
    covariances: Floats
    seat_covariances: Floats
    """The covariance of each condition, and of each seat's time, with each condition."""
    needs: NDArray[np.int32]
    times: NDArray[np.int32]
    """For each workpiece of the sequence: whether it meets each condition, and each seat's time."""
    seats: Records


@inlined
def is_on_sequence(orders: OrderCosts) -> bool:
    """Whether the overload on a sequence counts, and not the expected one."""
    return bool(orders.times.shape[1] > 0)


def expected_overload(surplus: float, variance: float, drift: float) -> float:
    """The overload on a workpiece of a long, good sequence, for a mean time above the cycle.

    Lateness is a random walk between 0 and the drift, and this is Brownian motion's push against
    the upper end. Siegmund's correction widens the band for steps that are not small.
    """
    evened = (tuning.EVENED_DEVIATION * drift) ** 2 + 1e-12
    variance = max(tuning.SEQUENCED_VARIANCE * variance**2 / (abs(variance) + evened), 1e-12)
    band = drift + 1.166 * sqrt(variance)
    exponent = -2 * surplus * band / variance
    if abs(exponent) < 1e-6:
        return variance / (2 * band)
    return -surplus / expm1(exponent) if exponent < 30 else 0.0


_expected_overload = inlined(expected_overload)


@inlined
def _expected(orders: OrderCosts, seat: Record, mean: float, variance: float) -> float:
    surplus = seat.mean + mean - seat.room
    return orders.weight * _expected_overload(surplus, seat.variance + variance, seat.drift)


@inlined
def _with_seat(orders: OrderCosts, block: int, seat: int) -> float:
    """The covariance of a block's time with a seat's."""
    total, covariances = 0.0, orders.seat_covariances
    for term in range(orders.term_starts[block], orders.term_starts[block + 1]):
        total += orders.term_times[term] * covariances[seat, orders.term_conditions[term]]
    return total


@inlined
def _with_block(orders: OrderCosts, block: int, other: int) -> float:
    """The covariance of two blocks' times."""
    total, conditions = 0.0, orders.term_conditions
    for one in range(orders.term_starts[block], orders.term_starts[block + 1]):
        for two in range(orders.term_starts[other], orders.term_starts[other + 1]):
            covariance = orders.covariances[conditions[one], conditions[two]]
            total += orders.term_times[one] * orders.term_times[two] * covariance
    return total


@inlined
def at_stake(orders: OrderCosts, old: int, new: int) -> float:
    """The cost of two seats' overload, which is the most that a move between them can save."""
    return float(orders.seats[old].cost + orders.seats[new].cost)


@kernel
def expected_delta(orders: OrderCosts, moves: Records, old: int, new: int) -> float:
    """The change in overload if blocks move between two seats. On a sequence it is hopeful."""
    mean = noise = own = at_old = at_new = 0.0
    for number, move in enumerate(moves):
        sign = 1 if move.seat == new else -1
        mean += sign * orders.means[move.block]
        noise += sign * orders.noises[move.block]
        at_old += sign * _with_seat(orders, move.block, old)
        at_new += sign * _with_seat(orders, move.block, new)
        own += _with_block(orders, move.block, move.block)
        for earlier in moves[:number]:
            both = _with_block(orders, move.block, earlier.block)
            own += 2 * both if earlier.seat == move.seat else -2 * both
    giver, taker = orders.seats[old], orders.seats[new]
    after = _expected(orders, giver, -mean, own - 2 * at_old - noise)
    after += _expected(orders, taker, mean, own + 2 * at_new + noise)
    if not is_on_sequence(orders):
        return after - at_stake(orders, old, new)
    before = _expected(orders, giver, 0.0, 0.0) + _expected(orders, taker, 0.0, 0.0)
    return after - before - tuning.SEQUENCE_LUCK * at_stake(orders, old, new)


@kernel
def add_block(orders: OrderCosts, block: int, at: int, sign: int) -> None:
    """Adds a block's time to a seat's, or takes it off. The seat's cost stays as it is."""
    seat, covariances, times = orders.seats[at], orders.seat_covariances[at], orders.times[at]
    seat.mean += sign * orders.means[block]
    seat.variance += _with_block(orders, block, block) + 2 * sign * _with_seat(orders, block, at)
    seat.variance += sign * orders.noises[block]
    seat.new_cost = -1.0
    for term in range(orders.term_starts[block], orders.term_starts[block + 1]):
        condition, time = orders.term_conditions[term], sign * orders.term_times[term]
        own, needs = orders.covariances[condition], orders.needs[condition]
        for index in range(len(own)):
            covariances[index] += time * own[index]
        steps = np.int32(time * STEPS_PER_CYCLE)
        for index in range(len(needs)):
            times[index] = np.int32(times[index] + steps * needs[index])


@kernel
def _seat_cost(layout: Layout, orders: OrderCosts, at: int) -> float:
    seat, times = orders.seats[at], orders.times[at]
    if not is_on_sequence(orders):
        return _expected(orders, seat, 0.0, 0.0)
    copies = layout.stations[layout.seats[at].station].copies
    room, drift = int(seat.room * STEPS_PER_CYCLE), int(seat.drift * STEPS_PER_CYCLE)
    total = 0
    for copy in range(copies):
        late = 0
        for time in times[copy::copies]:
            late, overload = carried_over(late + time - room, drift)
            total += overload
    layout.counters[0].effort += len(times) // tuning.CARS_PER_EFFORT
    return orders.weight * total / (len(times) * STEPS_PER_CYCLE)


@inlined
def tried_change(layout: Layout, orders: OrderCosts, at: int) -> float:
    """The change in a seat's cost since `add_block` altered it. A second call returns 0."""
    seat = orders.seats[at]
    if seat.new_cost >= 0:
        return 0.0
    seat.new_cost = _seat_cost(layout, orders, at)
    return float(seat.new_cost - seat.cost)


@kernel
def total_cost(layout: Layout, orders: OrderCosts) -> float:
    """Brings each seat up to date with its walks and its copies, and adds up their costs."""
    total = 0.0
    for at in range(len(orders.seats)):
        seat, own = layout.seats[at], orders.seats[at]
        room = layout.stations[seat.station].copies - seat.transition_time * layout.scales.per_time
        if room != own.room:
            own.room = room
            own.cost = _seat_cost(layout, orders, at)
        total += own.cost
    return total
