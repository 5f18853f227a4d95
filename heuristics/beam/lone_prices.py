"""What each block is worth to a state, and how much a next worker must take for the rest to fit.

With people, a block's price is the least *weighted* time that anyone who is still idle needs for
it. Those people can do a cycle each, at their weights. Any weights give a true bound, and the best
put a high weight on whoever is quickest at too much.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import has
from taktline.heuristics.beam.lone_line import LoneLine
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.model.problem.lists import Ints

Floats = NDArray[np.float64]
NOBODY_ELSE = 1e4
"""The price, in cycles, of a block that no other person can do."""


class Prices(NamedTuple):
    """The working arrays for the state that is being grown."""

    left: Ints
    idle: Ints
    counts: Ints
    """The blocks that are not done, the people who are idle, and how many there are of each."""
    shares: Floats
    """By person and block, the time in cycles. It is infinite where that is too long."""
    weights: Floats
    loads: Floats
    """For each person: their weight, and the time of the blocks that they are cheapest for."""
    least: Floats
    second: Floats
    cheapest: Ints
    """For each block: its two lowest weighted times, and who has the lowest."""
    speeds: Floats
    """For each block, the sum of the inverses of its weighted times."""


def new_prices(line: LoneLine) -> Prices:
    """Empty arrays for the line."""
    people, blocks = line.times.shape
    shares = np.where(line.times <= line.cycle, line.times / line.cycle, np.inf)
    ints = (np.zeros(count, np.int64) for count in (blocks, people, 2))
    by_person, by_block = np.ones((2, people)), np.zeros((2, blocks))
    rest = np.zeros(blocks, np.int64), np.zeros(blocks)
    return Prices._make([*ints, shares, *by_person, *by_block, *rest])


@kernel
def read_state(line: LoneLine, prices: Prices, done: Ints) -> int:
    """Lists the state's blocks that are left and people who are idle. Returns its hash."""
    people, blocks = line.times.shape
    key = left = idle = 0
    for block in range(blocks):
        prices.left[left] = block
        left += 1 - has(done, block)
        key ^= line.keys[block] * has(done, block)
    for person in range(people):
        prices.idle[idle] = person
        idle += 1 - has(done, blocks + person)
        key ^= line.keys[blocks + person] * has(done, blocks + person)
    prices.counts[0], prices.counts[1] = left, idle
    return key


@kernel
def spare_time(prices: Prices, stations: int) -> float:
    """Seeks good weights. Returns the cycles that so many of the idle people then have to spare."""
    idle = prices.idle[: prices.counts[1]]
    for person in idle:
        prices.weights[person] = 1.0
    spare = _price_blocks(prices, stations)
    for step in range(tuning.WEIGHING_STEPS if stations >= len(idle) else 0):
        if spare < 0:
            break
        mean, rate = (len(idle) - spare) / len(idle), tuning.WEIGHING_RATE / (1 + step / 2)
        total = 0.0
        for person in idle:
            prices.weights[person] *= 1 + rate * min(prices.loads[person] - mean, 1.0)
            total += prices.weights[person]
        for person in idle:
            prices.weights[person] *= len(idle) / total
        spare = _price_blocks(prices, stations)
    return spare


@kernel
def add_up_speeds(prices: Prices) -> None:
    """Fills in the `speeds`, at the present weights."""
    for block in prices.left[: prices.counts[0]]:
        prices.speeds[block] = 0.0
        for person in prices.idle[: prices.counts[1]]:
            prices.speeds[block] += speed(prices, block, person)


@inlined
def speed(prices: Prices, block: int, person: int) -> float:
    """The inverse of a weighted time."""
    return float(1 / (prices.weights[person] * prices.shares[person, block] + tuning.LEAST_SHARE))


@inlined
def _price_blocks(prices: Prices, stations: int) -> float:
    """It prices the blocks that are done too, since the processor then takes several at once."""
    idle, total = prices.idle[: prices.counts[1]], 0.0
    least, second, cheapest = prices.least, prices.second, prices.cheapest
    for block in range(len(least)):
        least[block], second[block], cheapest[block] = NOBODY_ELSE, NOBODY_ELSE, idle[0]
    for person in idle:
        weight, shares, prices.loads[person] = prices.weights[person], prices.shares[person], 0.0
        for block in range(len(least)):
            price, old = weight * shares[block], least[block]
            cheapest[block] = person if price < old else cheapest[block]
            least[block], second[block] = min(old, price), min(second[block], max(old, price))
    for block in prices.left[: prices.counts[0]]:
        prices.loads[cheapest[block]] += prices.shares[cheapest[block], block]
        total += least[block]
    return min(stations, len(idle)) - total + tuning.PRICE_TOLERANCE
