"""Lists the loads of the next lone worker by branch and bound, the most valuable blocks first.

The blocks that the worker could reach are *candidates*, and a set of those is the bits of a word.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import Frontier, admit, has, turns_away
from taktline.heuristics.beam.lone_line import LoneLine
from taktline.heuristics.beam.lone_prices import (
    NOBODY_ELSE,
    Floats,
    Prices,
    add_up_speeds,
    new_prices,
    read_state,
    spare_time,
    speed,
)
from taktline.heuristics.beam.simple_line import row
from taktline.heuristics.kernels.bits import lowest_bit
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.layout import Record, Records
from taktline.model.problem.lists import Ints

MOST_CANDIDATES = 62
UNREACHED = 1 << MOST_CANDIDATES
"""The bit that a candidate waits for at an end from which it cannot be reached."""
CANDIDATE = np.dtype(
    [
        # `alone` is its time with its own margin, and `waits` has what it waits for at each end.
        *((name, np.int64) for name in ("block", "time", "alone", "square")),
        ("waits", np.int64, (2,)),
        *((name, np.float64) for name in ("merit", "rate")),
    ]
)
STEP = np.dtype(
    [
        # `passed` are the candidates that would have fitted. The least of those takes `shortest`.
        *((name, np.int64) for name in ("open", "taken", "passed", "shortest", "time", "square")),
        ("merit", np.float64),
    ]
)
SEARCH = np.dtype(
    [
        *(
            (name, np.int64)
            for name in ("state", "person", "key", "roots", "effort", "effort_limit")
        ),
        # `is_cut` is set once any load was left out. A load must have the `needed` of each size.
        *((("is_cut", np.int64), ("needed", np.int64, (2,)))),
        *((name, np.float64) for name in ("base_merit", "least_merit")),
    ]
)


class LoneEnumerator(NamedTuple):
    """The working arrays of the enumeration."""

    line: LoneLine
    prices: Prices
    bias: Floats
    """A factor on each block's price, which makes its merit. Below 1, some loads are overlooked."""
    caution: float
    """With people: how far a block's merit is that of a usual person, and not of the quickest."""
    order: Ints
    """The blocks by falling bias. Where there are too many candidates, the first are taken."""
    roots: Ints
    """In that order, twice each block that waits for none at an end, plus the end's number."""
    candidates: Records
    steps: Records
    search: Records
    queue: Ints
    position: Ints
    """The candidates' blocks as they were found, and each block's number among the candidates."""
    reach: Ints
    """By end and block: the time of the longest chain up to its end, or -1 if it is not reached."""


def new_lone_enumerator(
    line: LoneLine, bias: Floats, effort_limit: int, caution: float
) -> LoneEnumerator:
    """An enumerator that spends at most so much effort on one worker's loads for one state."""
    blocks, search = len(bias), np.zeros(1, SEARCH)
    search["effort_limit"] = effort_limit
    return LoneEnumerator(
        line,
        new_prices(line),
        bias,
        caution,
        order=np.argsort(-bias, kind="stable"),
        roots=np.zeros(2 * blocks + 1, np.int64),
        candidates=np.zeros(MOST_CANDIDATES + 1, CANDIDATE),
        steps=np.zeros(MOST_CANDIDATES + 2, STEP),
        search=search,
        queue=np.zeros(2 * blocks, np.int64),
        position=np.full(blocks, -1),
        reach=np.full((2, blocks), -1),
    )


@entry
def grow_lone(
    arrays: LoneEnumerator, parents: Frontier, states: Ints, ends: int, after: int, grown: Frontier
) -> tuple[int, int]:
    """Offers `grown` the first few states, each with one more worker, whom `after` more may follow.

    Returns how many states it took, and the effort.
    """
    own = by_reference(arrays)
    line, prices, search, count = own.line, own.prices, own.search[0], 0
    search.effort = 0
    while count < len(states) and search.effort < tuning.EFFORT_PER_SLICE:
        search.state, count = states[count], count + 1
        done = parents.done[search.state]
        search.key = read_state(line, prices, done)
        left, idle = prices.left[: prices.counts[0]], prices.idle[: prices.counts[1]]
        _list_roots(own, done, ends)
        if line.has_people:
            search.effort += len(own.bias) * len(idle) * (4 + tuning.WEIGHING_STEPS) // 10
            spare = spare_time(prices, after + 1) if len(idle) else -1.0
            if own.caution and spare >= 0:
                add_up_speeds(prices)
            for person in idle[: len(idle) if spare >= 0 else 0]:
                search.person, search.base_merit = person, -prices.weights[person]
                search.least_merit = prices.weights[person] - spare
                for block in left:
                    search.base_merit -= _merit(own, block)
                    search.least_merit += _price(own, block) - prices.least[block]
                _offer_loads(own, done, grown)
            continue
        for measure in range(2):
            search.needed[measure] = -after * line.capacities[measure]
            for block in left:
                search.needed[measure] += line.sizes[measure, block]
        search.base_merit = parents.merit[search.state]
        search.least_merit = search.needed[0] / line.capacities[0] - tuning.PRICE_TOLERANCE
        _offer_loads(own, done, grown)
    return count, search.effort


@inlined
def _price(own: LoneEnumerator, block: int) -> float:
    """What the block would cost the workers who come later, in workers."""
    if not own.line.has_people:
        return float(own.line.sizes[0, block] / own.line.capacities[0])
    is_cheapest = own.prices.cheapest[block] == own.search[0].person
    return float(own.prices.second[block] if is_cheapest else own.prices.least[block])


@inlined
def _merit(own: LoneEnumerator, block: int) -> float:
    """What it is worth to have the block done, which is no less than its price."""
    price, prices = _price(own, block), own.prices
    if not (own.line.has_people and own.caution) or price >= NOBODY_ELSE:
        return float(price * own.bias[block])
    others = prices.speeds[block] - speed(prices, block, own.search[0].person)
    usual = (prices.counts[1] - 1) / others - tuning.LEAST_SHARE
    return float(price + own.caution * max(0.0, min(usual, 1.0) - price))


@inlined
def _margin(line: LoneLine, square: int) -> int:
    root = int(sqrt(square))
    return root * line.square_unit + (root * root < square)


@kernel
def _list_roots(own: LoneEnumerator, done: Ints, ends: int) -> None:
    line, search = own.line, own.search[0]
    search.roots, search.effort = 0, search.effort + 3 * len(own.order) // 2
    for block in own.order:
        for end in range(0 if has(done, block) else 2):
            is_root = ends >> end & 1
            for other in row(line.successors if end else line.predecessors, block):
                is_root &= has(done, other)
            own.roots[search.roots], search.roots = 2 * block + end, search.roots + is_root


@kernel
def _find_candidates(own: LoneEnumerator, done: Ints) -> int:
    """Puts the blocks that the worker can reach from the roots in the queue, and counts them."""
    times, count = own.line.times[own.search[0].person], 0
    for root in own.roots[: own.search[0].roots]:
        if times[root >> 1] <= own.line.cycle:
            count = _reach(own, done, root >> 1, root & 1, count)
    return count


@inlined
def _reach(own: LoneEnumerator, done: Ints, root: int, end: int, count: int) -> int:
    """Adds the root if it waits for nothing, and then all that this lets the worker reach."""
    line, times, reach = own.line, own.line.times[own.search[0].person], own.reach[end]
    before, behind = (
        (line.successors, line.predecessors) if end else (line.predecessors, line.successors)
    )
    stack, height = own.queue[len(reach) :], int(reach[root] < 0)
    stack[0] = root
    while height:
        height -= 1
        block, start = stack[height], 0
        for other in row(before, block):
            if not has(done, other):
                start = max(start, reach[other] if reach[other] >= 0 else line.cycle + 1)
        if reach[block] >= 0 or has(done, block) or start + times[block] > line.cycle:
            continue
        if own.position[block] < 0:
            if count == MOST_CANDIDATES:
                own.search[0].is_cut = 1
                continue
            own.queue[count], own.position[block] = block, count
            count += 1
        reach[block] = start + times[block]
        for other in row(behind, block):
            if height < len(stack):
                stack[height] = other
                height += 1
        own.search[0].effort += 3
    return count


@kernel
def _list_candidates(own: LoneEnumerator, done: Ints, count: int) -> None:
    """Sorts the queue by merit for each unit of time, and makes the candidates of it."""
    line, listed, times = own.line, own.candidates, own.line.times[own.search[0].person]
    for number in range(count):
        block, at = own.queue[number], number
        rate = _merit(own, block) / (times[block] + 1e-9)
        while at and listed[at - 1].rate < rate:
            listed[at].block, listed[at].rate = listed[at - 1].block, listed[at - 1].rate
            at -= 1
        listed[at].block, listed[at].rate = block, rate
    for number, each in enumerate(listed[:count]):
        own.position[each.block] = number
        each.time, each.square = times[each.block], line.squares[each.block]
        each.alone = each.time + _margin(line, each.square)
        each.merit = _merit(own, each.block)
    for each in listed[:count]:
        for end in range(2):
            each.waits[end] = UNREACHED if own.reach[end, each.block] < 0 else 0
            for other in row(line.successors if end else line.predecessors, each.block):
                if not (each.waits[end] == UNREACHED or has(done, other)):
                    each.waits[end] |= 1 << own.position[other]
    for each in listed[:count]:
        own.position[each.block] = own.reach[0, each.block] = own.reach[1, each.block] = -1
    own.search[0].effort += count * (6 + count // 8)


@kernel
def _offer_loads(own: LoneEnumerator, done: Ints, grown: Frontier) -> None:
    """Walks depth first through the loads. Past its limit it still finishes one."""
    count, search, root = _find_candidates(own, done), own.search[0], own.steps[0]
    _list_candidates(own, done, count)
    root.open, root.shortest, root.merit = (1 << count) - 1, own.line.cycle + 1, 0.0
    root.taken = root.passed = root.time = root.square = 0
    depth, limit, has_turned = 0, search.effort + search.effort_limit, False
    while depth >= 0:
        step = own.steps[depth]
        choice = _next_choice(own, step, grown)
        if choice < 0:
            if choice == _COMPLETE and step.taken:
                _offer(own, step, done, grown)
            depth, has_turned = depth - 1, True
        elif has_turned and search.effort > limit:
            search.is_cut = 1
            return
        else:
            chosen, deeper, bit = own.candidates[choice], own.steps[depth + 1], 1 << choice
            deeper.open = step.open = step.open ^ bit
            deeper.taken, deeper.passed, deeper.shortest = (
                step.taken | bit,
                step.passed,
                step.shortest,
            )
            deeper.time, deeper.square = step.time + chosen.time, step.square + chosen.square
            deeper.merit, step.passed = step.merit + chosen.merit, step.passed | bit
            step.shortest, depth = min(step.shortest, chosen.alone), depth + 1


_HOPELESS, _COMPLETE = -2, -1


@inlined
def _fits(own: LoneEnumerator, step: Record, each: Record, room: int) -> bool:
    if each.alone <= room or each.time > room:
        return bool(each.time <= room)
    return bool(
        step.time + each.time + _margin(own.line, step.square + each.square) <= own.line.cycle
    )


@inlined
def _next_choice(own: LoneEnumerator, step: Record, grown: Frontier) -> int:
    """The best open candidate that waits for nothing, unless no load from here is worth having.

    It closes the candidates that no longer fit, and those that wait for a closed one.
    """
    search, choice, rest = own.search[0], _COMPLETE, step.open
    room = own.line.cycle - step.time - (_margin(own.line, step.square) if step.square else 0)
    hope, unused, most_time = step.merit, room, 0
    while rest:
        number = lowest_bit(rest)
        each, closed, rest = own.candidates[number], ~(step.open | step.taken), rest & rest - 1
        search.effort += 1
        if (each.waits[0] & closed and each.waits[1] & closed) or not _fits(own, step, each, room):
            step.open ^= 1 << number
            continue
        if choice < 0 and not (each.waits[0] & ~step.taken and each.waits[1] & ~step.taken):
            choice = number
        hope += each.merit if each.time <= unused else each.rate * unused
        unused, most_time = max(0, unused - each.time), most_time + each.alone
    search.effort += 3
    if choice < 0:
        hope, most_time = step.merit, 0
    if hope < search.least_merit or room - most_time >= step.shortest:
        return _HOPELESS
    return _HOPELESS if turns_away(grown, search.base_merit + hope) else choice


@kernel
def _offer(own: LoneEnumerator, step: Record, done: Ints, grown: Frontier) -> None:
    """Admits the state with this load, if no candidate could be added and the rest has a chance."""
    line, search, rest = own.line, own.search[0], step.passed if step.square else 0
    room = line.cycle - step.time - _margin(line, step.square)
    while rest:
        if _fits(own, step, own.candidates[lowest_bit(rest)], room):
            return
        rest &= rest - 1
    key, first, second = _flip(own, step.taken, done)
    if line.has_people or (first >= search.needed[0] and second >= search.needed[1]):
        admit(grown, done, search.key ^ key, search.base_merit + step.merit, search.state)
    _flip(own, step.taken, done)
    search.effort += 30


@inlined
def _flip(own: LoneEnumerator, taken: int, done: Ints) -> tuple[int, int, int]:
    """Flips the bits of the load's blocks and person. Returns their hash, and the load's sizes."""
    line, key, first, second = own.line, 0, 0, 0
    while taken:
        block = own.candidates[lowest_bit(taken)].block
        done[block >> 6] ^= 1 << (block & 63)
        key, taken = key ^ line.keys[block], taken & taken - 1
        first, second = first + line.sizes[0, block], second + line.sizes[1, block]
    if line.has_people:
        bit = len(own.bias) + own.search[0].person
        done[bit >> 6] ^= 1 << (bit & 63)
        key ^= line.keys[bit]
    return key, first, second
