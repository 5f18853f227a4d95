"""The best partial balances that use the same number of stations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.kernels.decorators import kernel
from taktline.model.problem.lists import Ints


class Frontier(NamedTuple):
    """A partial balance is a *state*: the set of blocks done, and the state that it grew from."""

    done: Ints
    """For each state, a bit for each block."""
    parent: Ints
    merit: NDArray[np.float64]
    heap: Ints
    """The states, as a binary heap with the least merit on top."""
    recent: Ints
    """The last state seen with each hash. To miss a duplicate only costs time."""
    counts: Ints
    """The states held, and those that were turned away or pushed out for want of room."""


def new_frontier(width: int, blocks: int) -> Frontier:
    """An empty frontier with room for `width` states."""
    return Frontier(
        done=np.empty((width, -(-blocks // 64)), np.int64),
        parent=np.empty(width, np.int64),
        merit=np.empty(width),
        heap=np.empty(width, np.int64),
        recent=np.full(8 << width.bit_length(), -1),
        counts=np.zeros(2, np.int64),
    )


@kernel
def admit(frontier: Frontier, done: Ints, key: int, merit: float, parent: int) -> None:
    """Keeps a state, unless it is here already or the frontier is full of better ones."""
    bucket = key & (len(frontier.recent) - 1)
    duplicate = frontier.recent[bucket]
    if duplicate >= 0:
        differing = 0
        for word in range(len(done)):
            differing |= frontier.done[duplicate, word] ^ done[word]
        if not differing:
            return

    heap, size = frontier.heap, frontier.counts[0]
    if size < len(heap):
        frontier.counts[0] += 1
        state = at = size
        while at and frontier.merit[heap[(at - 1) // 2]] > merit:
            heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    else:
        frontier.counts[1] += 1
        state, at = heap[0], 0
        if merit <= frontier.merit[state]:
            return
        while 2 * at + 1 < size:
            child = 2 * at + 1
            if child + 1 < size and frontier.merit[heap[child + 1]] < frontier.merit[heap[child]]:
                child += 1
            if frontier.merit[heap[child]] >= merit:
                break
            heap[at], at = heap[child], child
    heap[at] = frontier.recent[bucket] = state
    frontier.merit[state], frontier.parent[state] = merit, parent
    for word in range(len(done)):
        frontier.done[state, word] = done[word]
