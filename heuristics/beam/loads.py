"""Lists the ways to fill the next station of a simple line (Hoffmann's enumeration)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam.frontier import Frontier, admit, has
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


class LoadEnumerator(NamedTuple):
    """The working arrays of the depth-first enumeration of one station's loads."""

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


def new_enumerator(line: SimpleLine, merit: NDArray[np.float64], order: Ints) -> LoadEnumerator:
    """An enumerator for the line, which tries the blocks in `order`."""
    count = len(merit)
    return LoadEnumerator(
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
    arrays: LoadEnumerator,
    done: Ints,
    states: Ints,
    after: int,
    effort_limit: int,
    frontier: Frontier,
) -> tuple[int, bool]:
    """Offers the frontier each state with one more station, which at most `after` more follow.

    Returns the effort, and whether every state was finished within `effort_limit`.
    """
    enumerator = by_reference(arrays)
    effort, thorough = 0, True
    for state in states:
        due = _resume(enumerator, done[state], after)
        spent = _enumerate(enumerator, state, due, after, effort_limit, frontier)
        effort += spent + 2 * len(enumerator.order)
        thorough &= spent < effort_limit
    return effort, thorough


@expanded
def _row(lists: Lists, row: int) -> Ints:
    return lists.items[lists.starts[row] : lists.starts[row + 1]]


@kernel
def _resume(enumerator: LoadEnumerator, done: Ints, after: int) -> int:
    """Starts from a state. Returns how many blocks cannot wait for a later station."""
    line, root = enumerator.line, enumerator.steps[0]
    root.position = root.ready = root.key = due = 0
    root.idle, root.shortest, root.merit = line.cycle, line.cycle + 1, 0.0
    for word in range(len(done)):
        enumerator.done[word] = done[word]
    for measure in range(len(enumerator.needed)):
        enumerator.needed[measure] = -after * line.capacities[measure]
    for block in enumerator.order:
        if has(done, block):
            enumerator.waits_for[block] = -1
            root.key ^= line.keys[block]
            root.merit += enumerator.merit[block]
            continue
        due += line.tail[block] >= after
        for measure in range(len(enumerator.needed)):
            enumerator.needed[measure] += line.sizes[block, measure]
        waits = 0
        for before in _row(line.predecessors, block):
            waits += 1 - has(done, before)
        enumerator.waits_for[block] = waits
        enumerator.ready[root.ready] = block
        root.ready += waits == 0
    return due


@kernel
def _enumerate(
    enumerator: LoadEnumerator,
    state: int,
    due: int,
    after: int,
    effort_limit: int,
    frontier: Frontier,
) -> int:
    """Walks through every set of blocks that fits, once, depth first. Returns the effort."""
    line, depth, effort = enumerator.line, 0, 0
    most_idle = line.cycle - enumerator.needed[0]
    while depth >= 0:
        step = enumerator.steps[depth]
        block = -1
        while step.position < step.ready and block < 0:
            candidate = enumerator.ready[step.position]
            step.position += 1
            effort += 1
            if line.duration[candidate] <= step.idle:
                block = candidate
            elif line.tail[candidate] >= after:
                step.position, step.shortest = step.ready, 0
        if block >= 0:
            _take(enumerator, depth, block)
            depth += 1
            effort += 6
            # Every later load at this depth goes without the block: pointless, if it takes no time.
            step.shortest = min(step.shortest, line.duration[block])
            if line.tail[block] >= after or line.duration[block] == 0:
                step.position, step.shortest = step.ready, 0
            continue

        if step.idle < step.shortest and step.idle <= most_idle:
            effort += 4 * depth
            if _is_worthwhile(enumerator, depth, due, after):
                admit(frontier, enumerator.done, step.key, step.merit, state)
        if effort >= effort_limit:
            break
        if depth:
            _put_back(enumerator, step.block)
        depth -= 1
    return effort


@inlined
def _take(enumerator: LoadEnumerator, depth: int, block: int) -> None:
    line, step, deeper = enumerator.line, enumerator.steps[depth], enumerator.steps[depth + 1]
    deeper.block, deeper.position, deeper.ready = block, step.position, step.ready
    deeper.shortest, deeper.idle = step.shortest, step.idle - line.duration[block]
    deeper.key, deeper.merit = step.key ^ line.keys[block], step.merit + enumerator.merit[block]
    enumerator.done[block >> 6] ^= 1 << (block & 63)
    enumerator.waits_for[block] = -1
    for successor in _row(line.successors, block):
        enumerator.waits_for[successor] -= 1
        if enumerator.waits_for[successor] == 0:
            enumerator.ready[deeper.ready] = successor
            deeper.ready += 1


@inlined
def _put_back(enumerator: LoadEnumerator, block: int) -> None:
    enumerator.done[block >> 6] ^= 1 << (block & 63)
    enumerator.waits_for[block] = 0
    for successor in _row(enumerator.line.successors, block):
        enumerator.waits_for[successor] += 1


@inlined
def _is_worthwhile(enumerator: LoadEnumerator, depth: int, due: int, after: int) -> bool:
    """Whether a full load leaves the rest a chance, and no exchange of a block would better it."""
    line, idle = enumerator.line, enumerator.steps[depth].idle
    for k in range(1, depth + 1):
        block = enumerator.steps[k].block
        due -= line.tail[block] >= after
        for other in _row(line.substitutes, block):
            if line.duration[other] - line.duration[block] > idle:
                break
            if enumerator.waits_for[other] == 0:
                return False
    for measure in range(1, len(enumerator.needed)):
        taken = 0
        for k in range(1, depth + 1):
            taken += line.sizes[enumerator.steps[k].block, measure]
        if taken < enumerator.needed[measure]:
            return False
    return due == 0
