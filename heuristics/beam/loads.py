"""Lists the ways to fill the next station of a simple line (Hoffmann's enumeration)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam.frontier import Frontier, admit
from taktline.heuristics.beam.simple_line import SimpleLine
from taktline.heuristics.kernels.decorators import entry, expanded, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.layout import Records
from taktline.model.problem.lists import Ints, Lists

STEP = np.dtype(
    [
        # The next ready block to try, how many are ready, and the shortest that was passed over.
        *((name, np.int64) for name in ("position", "ready", "shortest", "block", "idle", "key")),
        ("merit", np.float64),
    ]
)


class Loader(NamedTuple):
    line: SimpleLine
    merit: NDArray[np.float64]
    order: Ints
    """What it is worth to have each block done, and the order in which they are tried."""
    done: Ints
    waits_for: Ints
    """For each block, its predecessors that are not done; below 0 once it is done itself."""
    ready: Ints
    needed: Ints
    """How much of each measure this station must take, for the rest to fit the stations after."""
    steps: Records


def new_loader(line: SimpleLine, merit: NDArray[np.float64], order: Ints) -> Loader:
    count = len(merit)
    return Loader(
        line=line,
        merit=merit,
        order=order,
        done=np.zeros(-(-count // 64), np.int64),
        waits_for=np.zeros(count, np.int64),
        ready=np.zeros(count, np.int64),
        needed=np.zeros(len(line.capacities), np.int64),
        steps=np.zeros(count + 1, STEP),
    )


@entry
def expand(
    arrays: Loader, done: Ints, states: Ints, after: int, patience: int, frontier: Frontier
) -> tuple[int, bool]:
    """Offers the frontier each state with one more station, which at most `after` more follow.

    Returns the effort, and whether `patience`, the effort for one state, always reached the end.
    """
    loader = by_reference(arrays)
    effort, thorough = 0, True
    for state in states:
        due = _resume(loader, done[state], after)
        spent = _enumerate(loader, state, due, after, patience, frontier)
        effort += spent + 2 * len(loader.order)
        thorough &= spent < patience
    return effort, thorough


@expanded
def _row(lists: Lists, row: int) -> Ints:
    return lists.items[lists.starts[row] : lists.starts[row + 1]]


@inlined
def _has(done: Ints, block: int) -> int:
    return int(done[block >> 6] >> (block & 63) & 1)


@kernel
def _resume(loader: Loader, done: Ints, after: int) -> int:
    """Sets the loader up for a state. Returns how many blocks cannot wait for a later station."""
    line, root = loader.line, loader.steps[0]
    root.position = root.ready = root.key = due = 0
    root.idle, root.shortest, root.merit = line.cycle, line.cycle + 1, 0.0
    for word in range(len(done)):
        loader.done[word] = done[word]
    for measure in range(len(loader.needed)):
        loader.needed[measure] = -after * line.capacities[measure]
    for block in loader.order:
        if _has(done, block):
            loader.waits_for[block] = -1
            root.key ^= line.keys[block]
            root.merit += loader.merit[block]
            continue
        due += line.tail[block] >= after
        for measure in range(len(loader.needed)):
            loader.needed[measure] += line.sizes[block, measure]
        waits = 0
        for before in _row(line.predecessors, block):
            waits += 1 - _has(done, before)
        loader.waits_for[block] = waits
        loader.ready[root.ready] = block
        root.ready += waits == 0
    return due


@kernel
def _enumerate(
    loader: Loader, state: int, due: int, after: int, patience: int, frontier: Frontier
) -> int:
    """Walks through every set of blocks that fits, once, depth first. Returns the effort."""
    line, depth, effort = loader.line, 0, 0
    most_idle = line.cycle - loader.needed[0]
    while depth >= 0:
        step = loader.steps[depth]
        block = -1
        while step.position < step.ready and block < 0:
            candidate = loader.ready[step.position]
            step.position += 1
            effort += 1
            if line.duration[candidate] <= step.idle:
                block = candidate
            elif line.tail[candidate] >= after:
                step.position, step.shortest = step.ready, 0
        if block >= 0:
            _take(loader, depth, block)
            depth += 1
            effort += 6
            # Every later load at this depth goes without the block: pointless, if it takes no time.
            step.shortest = min(step.shortest, line.duration[block])
            if line.tail[block] >= after or line.duration[block] == 0:
                step.position, step.shortest = step.ready, 0
            continue

        if step.idle < step.shortest and step.idle <= most_idle:
            effort += 4 * depth
            if _is_worthwhile(loader, depth, due, after):
                admit(frontier, loader.done, step.key, step.merit, state)
        if effort >= patience:
            break
        if depth:
            _put_back(loader, step.block)
        depth -= 1
    return effort


@inlined
def _take(loader: Loader, depth: int, block: int) -> None:
    line, step, deeper = loader.line, loader.steps[depth], loader.steps[depth + 1]
    deeper.block, deeper.position, deeper.ready = block, step.position, step.ready
    deeper.shortest, deeper.idle = step.shortest, step.idle - line.duration[block]
    deeper.key, deeper.merit = step.key ^ line.keys[block], step.merit + loader.merit[block]
    loader.done[block >> 6] ^= 1 << (block & 63)
    loader.waits_for[block] = -1
    for successor in _row(line.successors, block):
        loader.waits_for[successor] -= 1
        if loader.waits_for[successor] == 0:
            loader.ready[deeper.ready] = successor
            deeper.ready += 1


@inlined
def _put_back(loader: Loader, block: int) -> None:
    loader.done[block >> 6] ^= 1 << (block & 63)
    loader.waits_for[block] = 0
    for successor in _row(loader.line.successors, block):
        loader.waits_for[successor] += 1


@inlined
def _is_worthwhile(loader: Loader, depth: int, due: int, after: int) -> bool:
    """Whether a full load leaves the rest a chance, and no exchange of a block would better it."""
    line, idle = loader.line, loader.steps[depth].idle
    for k in range(1, depth + 1):
        block = loader.steps[k].block
        due -= line.tail[block] >= after
        for other in _row(line.substitutes, block):
            if line.duration[other] - line.duration[block] > idle:
                break
            if loader.waits_for[other] == 0:
                return False
    for measure in range(1, len(loader.needed)):
        taken = 0
        for k in range(1, depth + 1):
            taken += line.sizes[loader.steps[k].block, measure]
        if taken < loader.needed[measure]:
            return False
    return due == 0
