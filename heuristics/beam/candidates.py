"""The blocks that the next station could take, and the times that some of them add up to.

They are listed as a forest, depth first, each under the last of its predecessors. To pass a block
over is then to jump over all under it, and the sums keep precedence except where paths join.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.progress import Progress
from taktline.heuristics.beam.simple_line import SimpleLine, row
from taktline.heuristics.kernels.bits import lowest_bit
from taktline.heuristics.kernels.decorators import inlined, kernel, overflowing
from taktline.heuristics.state.layout import Records
from taktline.model.problem.lists import Ints

CANDIDATE = np.dtype(
    [
        # The position of the one that it is under, and of the first that is not under it.
        *((name, np.int64) for name in ("block", "under", "past")),
        # The most merit for a unit of time, among the candidates from this one on.
        ("merit_rate", np.float64),
    ]
)


class Candidates(NamedTuple):
    """The list of candidates, and the arrays that it is worked out in."""

    listed: Records
    sums: NDArray[np.uint64]
    """For each position, a bit for each time that the candidates from there on can add up to.
    It has no columns if such a table would be too large."""
    stack: Ints
    """Blocks whose predecessors are all listed, and the position of the last of those."""
    leaders: Ints
    earliest: Ints
    """For each block, its predecessors that are listed, and when they can end. 0 between uses."""


def new_candidates(line: SimpleLine) -> Candidates:
    """An empty list with room for every block of the line."""
    count, words = len(line.duration), line.cycle // 64 + 1
    if count * words > tuning.MOST_SUM_WORDS:
        words = 0
    return Candidates(
        listed=np.zeros(count + 1, CANDIDATE),
        sums=np.empty((count + 1, words), np.uint64),
        stack=np.zeros((count, 2), np.int64),
        leaders=np.zeros(count, np.int64),
        earliest=np.zeros(count, np.int64),
    )


@kernel
@overflowing
def list_candidates(candidates: Candidates, line: SimpleLine, progress: Progress) -> int:
    """Starts a tree at each ready block, in order. Returns how many candidates there are."""
    listed, count = candidates.listed, 0
    for word in range(len(progress.ready)):
        ready = progress.ready[word]
        while ready:
            root = progress.order[64 * word + lowest_bit(ready)]
            count = _list_tree(candidates, line, progress.waits_for, root, count)
            ready &= ready - 1
    for position in range(count - 1, -1, -1):
        for other in row(line.successors, listed[position].block):
            candidates.leaders[other] = candidates.earliest[other] = 0
        under = listed[position].under
        if under >= 0:
            listed[under].past = max(listed[under].past, listed[position].past)
    return count


@inlined
def _list_tree(
    candidates: Candidates, line: SimpleLine, waits_for: Ints, root: int, count: int
) -> int:
    listed, stack, height = candidates.listed, candidates.stack, 1
    stack[0, 0], stack[0, 1] = root, -1
    while height:
        height -= 1
        block = stack[height, 0]
        listed[count].block, listed[count].under = block, stack[height, 1]
        listed[count].past = count + 1
        end = candidates.earliest[block] + line.duration[block]
        for other in row(line.successors, block):
            candidates.leaders[other] += 1
            start = candidates.earliest[other] = max(candidates.earliest[other], end)
            is_free = candidates.leaders[other] == waits_for[other]
            if is_free and start + line.duration[other] <= line.cycle:
                stack[height, 0], stack[height, 1] = other, count
                height += 1
        count += 1
    return count


@kernel
def add_up(
    candidates: Candidates, line: SimpleLine, merit: NDArray[np.float64], count: int
) -> None:
    """Fills in the sums and the rates of merit, from the end of the list."""
    listed, sums, words = candidates.listed, candidates.sums, candidates.sums.shape[1]
    listed[count].merit_rate = 1e-30
    for word in range(words):
        sums[count, word] = word == 0
    for position in range(count - 1, -1, -1):
        this = listed[position]
        duration = line.duration[this.block]
        this.merit_rate = max(listed[position + 1].merit_rate, merit[this.block] / max(duration, 1))
        own, taken, passed = sums[position], sums[position + 1], sums[this.past]
        whole, up, down = duration >> 6, np.uint64(duration & 63), np.uint64(63 - (duration & 63))
        for word in range(min(whole + 1, words)):
            own[word] = passed[word]
        if words:
            own[whole] |= taken[0] << up
        own, passed = own[whole + 1 :], passed[whole + 1 :]
        for word in range(len(own)):
            own[word] = passed[word] | taken[word + 1] << up | taken[word] >> down >> np.uint64(1)


@inlined
def can_add_up(candidates: Candidates, position: int, least: int, most: int) -> bool:
    """Whether the candidates from this position on may have a sum in this range."""
    if least > most or least <= 0 or not candidates.sums.shape[1]:
        return least <= most
    word = most >> 6
    bits = candidates.sums[position, word] & ~np.uint64(0) >> np.uint64(63 - (most & 63))
    while not bits and word > least >> 6:
        word -= 1
        bits = candidates.sums[position, word]
    return word > least >> 6 or bool(bits >> np.uint64(least & 63))
