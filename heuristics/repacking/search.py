"""Exchanges blocks between any two loads that precedence can still put into some order.

A load is worth the square of its price, so the spare room gathers until a load is empty. Prices are
learned on the way: a block that keeps ending up in poor loads gets dearer, and so a better place.
"""

from math import log

import numpy as np

from taktline.heuristics.beam.simple_line import row
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.kernels.rng import below, uniform
from taktline.heuristics.repacking import tuning
from taktline.heuristics.repacking.loads import (
    FIRST,
    LAST,
    LINE_END,
    REST_FIRST,
    REST_LAST,
    ROOM,
    Packing,
    blocks_of,
    place_both,
    shift,
    span,
)
from taktline.heuristics.state.layout import Floats
from taktline.heuristics.state.tuning import SLICE_WORK
from taktline.model.bounds.measure import Measure
from taktline.model.budget import Budget

NONE = -1
NEAR = int(tuning.NOTED_NEARNESS * LINE_END)


def repack(packing: Packing, measure: Measure | None, work: float, budget: Budget) -> None:
    """Goes on for so much work, or until a worker is saved. Prices tend back to the measure's."""
    usual, workers, budget = packing.duration / packing.cycle, packing.workers, budget.at_most(work)
    if measure:
        usual += tuning.MEASURE_WEIGHT * (measure.shares[packing.blocks] - usual)
    packing.prices[:] = usual + packing.gains
    while packing.workers == workers and not budget.stopped():
        effort = int(min(SLICE_WORK, work) * tuning.EFFORT_PER_WORK)
        budget.spend(_sweep(packing, usual, effort) / tuning.EFFORT_PER_WORK)
    packing.gains[:] = packing.prices - usual


@entry
def _sweep(arrays: Packing, usual: Floats, least_effort: int) -> int:
    packing, effort = by_reference(arrays), 0
    while effort <= least_effort:
        for load in range(len(packing.loads)):
            if packing.loads[load].size:
                first, last, _ = span(packing, load, NONE)
                packing.loads[load].position = first + below(packing.rng, last - first + 1)
                _learn_prices(packing, load, usual)
        for load in range(len(packing.loads)):
            _take_notes(packing, load)
        for _ in range(tuning.TRIES_PER_BLOCK * len(usual)):
            effort += _try_exchange(packing, below(packing.rng, len(usual)))
    return effort


@inlined
def _learn_prices(packing: Packing, at: int, usual: Floats) -> None:
    load, prices, lack = packing.loads[at], packing.prices, 1.0
    for block in blocks_of(packing, at):
        lack -= prices[block]
    load.price = 0.0
    for block in blocks_of(packing, at):
        decay = tuning.PRICE_DECAY * (prices[block] - usual[block])
        prices[block] += tuning.PRICE_RATE * lack / load.size - decay
        load.price += prices[block]


@inlined
def _take_notes(packing: Packing, at: int) -> None:
    notes, loads = packing.notes, packing.loads
    for block in blocks_of(packing, at):
        first, last = 0, LINE_END
        for before in row(packing.predecessors, block):
            other = packing.load_of[before]
            first = max(first, loads[other].position - NEAR * (other == at))
        for after in row(packing.successors, block):
            other = packing.load_of[after]
            last = min(last, loads[other].position + NEAR * (other == at))
        notes[FIRST, block], notes[LAST, block] = first, last
        notes[ROOM, block] = packing.cycle - loads[at].time + packing.duration[block]
    for block in blocks_of(packing, at):
        notes[REST_FIRST, block], notes[REST_LAST, block] = _rest_span(packing, at, block, block)


@inlined
def _rest_span(packing: Packing, load: int, one: int, two: int) -> tuple[int, int]:
    """The first and last position of a load less blocks `one` and `two`, from `Packing.notes`."""
    notes, first, last = packing.notes, 0, LINE_END
    for block in blocks_of(packing, load):
        goes = (block == one) | (block == two)
        first = max(first, notes[FIRST, block] - LINE_END * goes)
        last = min(last, notes[LAST, block] + LINE_END * goes)
    return first, last


@kernel
def _try_exchange(packing: Packing, one: int) -> int:
    """The block's load takes another, and gives this one, two or none. Returns the effort."""
    rng, own, two = packing.rng, packing.load_of[one], NONE
    here, drawn = packing.loads[own], uniform(rng)
    if drawn < tuning.OTHER_SHARE and here.size > 2:
        two = packing.members[own, below(rng, here.size)]
        one, two = (NONE, NONE) if two == one else (one, two)
    elif drawn < (tuning.LONE_TAKING_SHARE if here.size == 1 else tuning.OTHER_SHARE):
        one = NONE
    time, price = 0, 0.0
    for block in (one, two):
        if block != NONE:
            time, price = time + packing.duration[block], price + packing.prices[block]

    count, effort = _list_partners(packing, own, one, two, time), 1
    allowance = -tuning.TEMPERATURE * log(uniform(rng)) if count else 0.0
    for left in range(count, max(0, count - tuning.PARTNERS_PER_TRY), -1):
        pick = below(rng, left)
        taken, packing.partners[pick] = packing.partners[pick], packing.partners[left - 1]
        other = packing.load_of[taken]
        there, gain = packing.loads[other], packing.prices[taken] - price
        is_emptied = there.size == 1 and one == NONE
        is_affordable = 2 * gain * (there.price - here.price - gain) <= allowance
        fits = there.time - packing.duration[taken] + time <= packing.cycle
        if fits and other != own and (is_emptied or (is_affordable and here.size + there.size > 2)):
            effort += 2
            _exchange(packing, taken, own, one, two)
            if place_both(packing, own, other):
                break
            _exchange(packing, taken, other, one, two)
    return effort


@inlined
def _exchange(packing: Packing, taken: int, target: int, one: int, two: int) -> None:
    source = packing.load_of[taken]
    shift(packing, taken, target)
    for block in (one, two):
        if block != NONE:
            shift(packing, block, source)


@inlined
def _list_partners(packing: Packing, own: int, one: int, two: int, time: int) -> int:
    """Lists blocks that fill the load better than those given, if `Packing.notes` allow them."""
    notes, rng, partners = packing.notes, packing.rng, packing.partners
    shortest = time - int(tuning.SLACK_OF_TWO * packing.cycle) * (two != NONE)
    begin = _shorter_than(packing, shortest)
    end = _shorter_than(packing, packing.cycle - packing.loads[own].time + time + 1)
    if end - begin > tuning.SCANNED:
        end -= below(rng, end - begin - tuning.SCANNED + 1) * below(rng, 2)
        begin = end - tuning.SCANNED
    rest_first, rest_last = _rest_span(packing, own, one, two)
    first, last, count = 0, LINE_END, 0
    for block in (one, two):
        if block != NONE:
            first, last = max(first, notes[FIRST, block]), min(last, notes[LAST, block])
    for block in range(np.uint64(begin), np.uint64(end)):
        partners[count] = block
        count += (
            (notes[FIRST, block] < rest_last)
            & (notes[LAST, block] > rest_first)
            & (notes[REST_FIRST, block] < last)
            & (notes[REST_LAST, block] > first)
            & (notes[ROOM, block] >= time)
        )
    return count


@inlined
def _shorter_than(packing: Packing, time: int) -> int:
    """The number of blocks that are shorter. The search has no branch to mispredict."""
    low, left = 0, len(packing.duration)
    while left > 1:
        half = left >> 1
        low, left = low + half * (packing.duration[low + half - 1] < time), left - half
    return int(low + (packing.duration[low] < time))
