"""The best partial balances that use the same number of stations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.model.problem.lists import Ints

SAME_MERIT = 1e-9
"""Sums of the same merits in another order differ by less."""


class Frontier(NamedTuple):
    """A partial balance is a *state*: the set of blocks done, and the state that it grew from."""

    done: Ints
    """For each state, a bit for each block."""
    parent: Ints
    merit: NDArray[np.float64]
    heap: Ints
    """The states, as a binary heap with the least merit on top."""
    recent: NDArray[np.int32]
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
        recent=np.full(4 << width.bit_length(), -1, np.int32),
        counts=np.zeros(2, np.int64),
    )


@kernel
def admit(frontier: Frontier, done: Ints, key: int, merit: float, parent: int) -> int:
    """Keeps a state and returns its number, or -1 if the same or only better ones are here."""
    bucket = key & (len(frontier.recent) - 1)
    is_known = holds(frontier, done, key, -1)
    if is_known and merit <= frontier.merit[frontier.recent[bucket]] + SAME_MERIT:
        return -1

    heap, size = frontier.heap, frontier.counts[0]
    if size < len(heap):
        frontier.counts[0] += 1
        state = at = size
        while at and frontier.merit[heap[(at - 1) // 2]] > merit:
            heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    else:
        frontier.counts[1] += 1
        state = heap[0]
        if merit <= frontier.merit[state]:
            return -1
        at = _sink(frontier, size, merit)
    heap[at] = frontier.recent[bucket] = state
    frontier.merit[state], frontier.parent[state] = merit, parent
    for word in range(len(done)):
        frontier.done[state, word] = done[word]
    return int(state)


@inlined
def holds(frontier: Frontier, done: Ints, key: int, other_than: int) -> bool:
    """Whether the last state with this hash has these blocks done, and is not the one named."""
    state, differing = frontier.recent[key & (len(frontier.recent) - 1)], 0
    if state < 0 or state == other_than:
        return False
    for word in range(len(done)):
        differing |= frontier.done[state, word] ^ done[word]
    return not differing


@inlined
def _sink(frontier: Frontier, size: int, merit: float) -> int:
    """Takes the top off a heap of that size. Returns the free place for a state of this merit."""
    heap, at = frontier.heap, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and frontier.merit[heap[child + 1]] < frontier.merit[heap[child]]:
            child += 1
        if frontier.merit[heap[child]] >= merit:
            break
        heap[at], at = heap[child], child
    return at


@kernel
def sort_best_first(frontier: Frontier) -> None:
    """Turns the heap into a list, after which the frontier can admit no more."""
    heap = frontier.heap
    for size in range(frontier.counts[0] - 1, 0, -1):
        state, heap[size] = heap[size], heap[0]
        heap[_sink(frontier, size, frontier.merit[state])] = state


@kernel
def clear(frontier: Frontier) -> None:
    """Empties the frontier."""
    frontier.counts[0] = frontier.counts[1] = 0
    for bucket in range(len(frontier.recent)):
        frontier.recent[bucket] = -1


@inlined
def turns_away(frontier: Frontier, merit: float) -> bool:
    """Turns a state away if `admit` would for want of room. It is far quicker to ask."""
    is_outdone = (
        frontier.counts[0] == len(frontier.heap) and merit <= frontier.merit[frontier.heap[0]]
    )
    frontier.counts[1] += is_outdone
    return bool(is_outdone)


@inlined
def has(done: Ints, block: int) -> int:
    """The block's bit of a state."""
    return int(done[block >> 6] >> (block & 63) & 1)
