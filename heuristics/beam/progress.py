"""What follows from the blocks that a state has done.

The states of one frontier differ in few blocks, so it is carried over from each to the next.
"""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam.frontier import has
from taktline.heuristics.beam.simple_line import SimpleLine, row
from taktline.heuristics.kernels.bits import lowest_bit
from taktline.heuristics.kernels.decorators import inlined, kernel, overflowing
from taktline.model.problem.lists import Ints

DONE = 1 << 32
KEY, DUE = range(2)


class Progress(NamedTuple):
    """A state's figures. `count_block` updates only the first two, so a trial must undo it."""

    done: Ints
    waits_for: Ints
    """For each block, its predecessors that are not done, plus `DONE` once it is done itself."""
    order: Ints
    rank: Ints
    """The blocks as they are to be tried, and each one's position among them."""
    ready: Ints
    """By rank, a bit for each block that waits for none."""
    left: Ints
    """The amount of each measure that is not done yet."""
    totals: Ints
    """The state's hash, and the blocks that cannot wait for a later station."""


def new_progress(line: SimpleLine, order: Ints) -> Progress:
    """The figures of a state with nothing done."""
    waits_for = line.predecessors.sizes()
    ready = np.packbits(np.pad(waits_for[order] == 0, (0, -len(order) % 64)), bitorder="little")
    return Progress(
        done=np.zeros(len(ready) // 8, np.int64),
        waits_for=waits_for,
        order=order,
        rank=np.argsort(order),
        ready=ready.view(np.int64),
        left=line.sizes.sum(axis=0),
        totals=np.zeros(2, np.int64),
    )


@kernel
def count_due(progress: Progress, line: SimpleLine, after: int) -> None:
    """Prepares for a station that has so many after it."""
    due = 0
    for block in range(len(line.tail)):
        due += (line.tail[block] >= after) & (progress.waits_for[block] < DONE)
    progress.totals[DUE] = due


@kernel
@overflowing
def move_to(progress: Progress, line: SimpleLine, done: Ints, after: int) -> int:
    """Changes over to another state. Returns in how many blocks it differs."""
    changes = 0
    for word in range(len(done)):
        differing = done[word] ^ progress.done[word]
        while differing:
            block = 64 * word + lowest_bit(differing)
            differing &= differing - 1
            sign = 2 * has(done, block) - 1
            count_block(progress, line, block, sign)
            for measure in range(len(progress.left)):
                progress.left[measure] -= sign * line.sizes[block, measure]
            progress.totals[KEY] ^= line.keys[block]
            progress.totals[DUE] -= sign * (line.tail[block] >= after)
            _mark_if_ready(progress, block)
            for successor in row(line.successors, block):
                _mark_if_ready(progress, successor)
            changes += 1
    return changes


@inlined
def count_block(progress: Progress, line: SimpleLine, block: int, sign: int) -> None:
    """Marks a block as done for a sign of 1, and takes that back for -1."""
    progress.done[block >> 6] ^= 1 << (block & 63)
    progress.waits_for[block] += sign * DONE
    for successor in row(line.successors, block):
        progress.waits_for[successor] -= sign


@inlined
def _mark_if_ready(progress: Progress, block: int) -> None:
    word, bit = progress.rank[block] >> 6, 1 << (progress.rank[block] & 63)
    progress.ready[word] = progress.ready[word] & ~bit | (0 if progress.waits_for[block] else bit)
