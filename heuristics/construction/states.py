"""The few partial plans that a sampled construction keeps after one station."""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.layout import Floats, Layout
from taktline.model.problem.lists import Ints

END = -1


class States(NamedTuple):
    """The states after a station. One whose blocks a better state has too is dropped."""

    done: Ints
    """For each state, a bit for each block."""
    merit: Floats
    """Each state's merit, or minus infinity where there is no state."""
    violation: Floats
    parent: Ints
    queues: Ints
    """For each state, the last station's blocks and their workers, up to an `END`."""

    @property
    def held(self) -> Ints:
        """The numbers of the states that are held."""
        return np.flatnonzero(self.merit > -np.inf)


def new_states(width: int, blocks: int, longest_queue: int) -> States:
    """An empty set with room for `width` states."""
    return States(
        done=np.zeros((width, -(-blocks // 64)), np.int64),
        merit=np.full(width, -np.inf),
        violation=np.zeros(width),
        parent=np.zeros(width, np.int64),
        queues=np.full((width, longest_queue + 1, 2), END),
    )


@kernel
def offer(
    states: States, layout: Layout, at: int, done: Ints, merit: float, violation: float, parent: int
) -> None:
    """Keeps the parent's blocks and those now at the station as a state, if that is worth it."""
    _flip(layout, at, done)
    worst = 0
    for state in range(len(states.merit)):
        if states.merit[state] >= merit and _contains(states.done[state], done):
            merit = -np.inf
        elif states.merit[state] < merit and _contains(done, states.done[state]):
            states.merit[state] = -np.inf
        if states.merit[state] < states.merit[worst]:
            worst = state
    if merit > states.merit[worst]:
        states.merit[worst], states.violation[worst] = merit, violation
        states.parent[worst] = parent
        for word in range(len(done)):
            states.done[worst, word] = done[word]
        _write_queue(layout, at, states.queues[worst])
    _flip(layout, at, done)


@inlined
def _contains(done: Ints, other: Ints) -> bool:
    missing = 0
    for word in range(len(done)):
        missing |= other[word] & ~done[word]
    return not missing


@inlined
def _flip(layout: Layout, at: int, done: Ints) -> None:
    head = layout.stations[at].queue
    index = layout.blocks[head].next
    while index != head:
        done[index >> 6] ^= 1 << (index & 63)
        index = layout.blocks[index].next


@inlined
def _write_queue(layout: Layout, at: int, queue: Ints) -> None:
    station, turn = layout.stations[at], 0
    index = layout.blocks[station.queue].next
    while index != station.queue:
        queue[turn, 0], queue[turn, 1] = index, layout.blocks[index].seat - station.seats
        turn, index = turn + 1, layout.blocks[index].next
    queue[turn, 0] = END
