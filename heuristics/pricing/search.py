"""Branch and bound for the dearest loads. Prices are whole numbers, so its ceiling is exact."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from taktline.heuristics.kernels.bits import bit_count, lowest_bit
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.pricing import tuning
from taktline.heuristics.pricing.packing_line import PackingLine
from taktline.heuristics.pricing.rounds import may_have_round
from taktline.heuristics.state.layout import Records
from taktline.model.budget import Budget
from taktline.model.problem.lists import Ints

STEP = np.dtype(
    [*((name, np.int64) for name in ("block", "room", "price", "choice", "way")), ("squares", "f8")]
)
"""`room` is what the times and the margin leave, and `squares` make that margin. In the search for
a round, `choice` is the step whose block comes at this place, after so much `way`."""


class DearestLoads(NamedTuple):
    """What a search found."""

    loads: list[list[int]]
    """The loads above the threshold, in the problem's numbers. Each has another longest block."""
    ceiling: int
    """No load has a higher price."""


class _LoadSearch(NamedTuple):
    line: PackingLine
    prices: Ints
    fewest: int
    needs_unpriced: bool
    """Whether a block without a price can matter: as a short cut in a round, or as one more."""
    time_unit: int
    best_prices: Ints
    """By first block and room in `time_unit`s: the most that it and later blocks could add."""
    steps: Records
    earlier: Ints
    later: Ints
    """For each depth, the line's `earlier` and `later` of all the blocks taken so far."""
    loads: Ints
    """For each longest block, the dearest load, ended by -1."""


def dearest_loads(
    line: PackingLine, prices: Ints, threshold: int, budget: Budget, fewest: int = 1
) -> DearestLoads | None:
    """Looks for loads of at least so many blocks, whose price is above the threshold.

    None if the budget ends first.
    """
    count = len(line.duration)
    depth = 2 + int(np.searchsorted(np.cumsum(line.duration[::-1]), line.cycle, side="right"))
    unit = 1 + int(count * line.cycle / tuning.MOST_TABLE_CELLS)
    search = _LoadSearch(
        line,
        prices[line.blocks],
        fewest,
        bool(len(line.ways)) or fewest > 1,
        unit,
        best_prices=np.zeros((count + 1, line.cycle // unit + 1), np.int64),
        steps=np.zeros(depth, STEP),
        earlier=np.zeros((depth, line.earlier.shape[1]), np.int64),
        later=np.zeros((depth, line.earlier.shape[1]), np.int64),
        loads=np.full((count, depth), -1),
    )
    left, ceiling = count, threshold
    while left:
        if budget.stopped():
            return None
        left, ceiling, effort = _search_some(search, left, threshold, ceiling)
        budget.spend(effort / tuning.EFFORT_PER_WORK)
    found = search.loads[search.loads[:, 0] >= 0]
    return DearestLoads([line.blocks[load[: load.argmin()]].tolist() for load in found], ceiling)


@entry
def _search_some(
    search: _LoadSearch, left: int, threshold: int, ceiling: int
) -> tuple[int, int, int]:
    """Tries the blocks before `left` as the longest. Returns the new `left`, ceiling and effort."""
    effort = 0
    while left and effort < tuning.EFFORT_PER_SLICE:
        left -= 1
        _tabulate(search, left)
        price, spent = _search_from(search, left, threshold)
        ceiling, effort = max(ceiling, price), effort + spent + search.best_prices.shape[1]
    return left, ceiling, effort


@inlined
def _tabulate(search: _LoadSearch, block: int) -> None:
    """Fills in the block's row of the knapsack's dynamic program."""
    size, table = search.line.duration[block] // search.time_unit, search.best_prices
    for room in range(table.shape[1]):
        with_it = search.prices[block] + table[block + 1, room - size] if room >= size else 0
        table[block, room] = max(table[block + 1, room], with_it)


@kernel
def _search_from(search: _LoadSearch, longest: int, best: int) -> tuple[int, int]:
    """Returns a price that no load with this longest block passes, and the effort."""
    line, steps, table = search.line, search.steps, search.best_prices
    steps[0].room, steps[0].price = line.cycle, 0
    if not (search.prices[longest] or search.needs_unpriced) or not _take(search, 0, longest):
        return best, 0
    ceiling = steps[1].price + table[longest + 1, steps[1].room // search.time_unit]
    depth, block, effort = 1, longest + 1, 0
    while depth:
        step = steps[depth]
        is_dearest = step.price > best and block == step.block + 1 and depth >= search.fewest
        if is_dearest and len(line.ways):
            is_dearest, spent = _is_whole_round(search, depth)
            effort += spent
        if is_dearest:
            best = step.price
            for k in range(depth):
                search.loads[longest, k] = steps[k + 1].block
            search.loads[longest, depth] = -1
        if effort > tuning.EFFORT_PER_BLOCK:
            return max(best, ceiling), effort
        effort += 1
        if (
            block == len(line.blocks)
            or step.price + table[block, step.room // search.time_unit] <= best
        ):
            depth, block = depth - 1, step.block
        elif (search.prices[block] or search.needs_unpriced) and line.duration[block] <= step.room:
            rest = table[block + 1, (step.room - line.duration[block]) // search.time_unit]
            if step.price + search.prices[block] + rest > best:
                effort += 10
                depth += _take(search, depth, block)
        block += 1
    return best, effort


@inlined
def _is_whole_round(search: _LoadSearch, depth: int) -> tuple[bool, int]:
    """Whether the blocks taken include all that lie between them, and may have a round."""
    between = 0
    for word in range(search.earlier.shape[1]):
        between += bit_count(search.earlier[depth, word] & search.later[depth, word])
    if between > depth:
        return False, depth
    return may_have_round(search.line.ways, search.steps[1 : depth + 1], search.steps[depth].room)


@inlined
def _take(search: _LoadSearch, depth: int, block: int) -> bool:
    """Writes the next step, with one more block. Says whether that is a load."""
    line, step, deeper = search.line, search.steps[depth], search.steps[depth + 1]
    deeper.block, deeper.room = block, step.room - line.duration[block]
    deeper.squares = step.squares + line.squares[block]
    deeper.room -= int(sqrt(deeper.squares)) - int(sqrt(step.squares))
    if deeper.room < 0:
        return False
    deeper.price = step.price + search.prices[block]
    room = line.cycle - int(sqrt(deeper.squares))
    for word in range(line.earlier.shape[1]):
        earlier = search.earlier[depth, word] | line.earlier[block, word]
        later = search.later[depth, word] | line.later[block, word]
        search.earlier[depth + 1, word], search.later[depth + 1, word] = earlier, later
        between = earlier & later
        while between:
            room -= line.duration[64 * word + lowest_bit(between)]
            if room < 0:
                return False
            between &= between - 1
    return True
