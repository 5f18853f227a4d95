"""Lists the ways to fill the next station of a simple line (Hoffmann's enumeration)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.candidates import (
    Candidates,
    add_up,
    can_add_up,
    list_candidates,
    new_candidates,
)
from taktline.heuristics.beam.frontier import Frontier, admit, has
from taktline.heuristics.beam.simple_line import SimpleLine, row
from taktline.heuristics.kernels.decorators import entry, inlined, kernel
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.layout import Records
from taktline.model.problem.lists import Ints

STEP = np.dtype(
    [
        # The next candidate to try, and the shortest block that was passed over.
        *((name, np.int64) for name in ("position", "shortest", "block", "idle", "key")),
        ("merit", np.float64),
    ]
)


class Room(NamedTuple):
    """The stations beyond the one that is being filled."""

    after: int
    empty: int
    """All of them, and those that have not been filled from the far end."""


class LoadEnumerator(NamedTuple):
    """The working arrays of the depth-first enumeration of one station's loads."""

    line: SimpleLine
    merit: NDArray[np.float64]
    order: Ints
    """What it is worth to have each block done, and the order in which they are tried."""
    done: Ints
    waits_for: Ints
    """For each block, its predecessors that are not done; below 0 once it is done itself."""
    candidates: Candidates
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
        candidates=new_candidates(line),
        needed=np.zeros(len(line.capacities), np.int64),
        steps=np.zeros(count + 1, STEP),
    )


@entry
def expand(
    arrays: LoadEnumerator,
    parents: Frontier,
    states: Ints,
    room: Room,
    effort_limit: int,
    frontier: Frontier,
) -> tuple[int, int, bool]:
    """Offers the frontier the first few of the parents' states, each with one more station.

    Returns how many it took, the effort, and whether each was finished within `effort_limit`.
    """
    enumerator = by_reference(arrays)
    candidates, line = enumerator.candidates, enumerator.line
    grown, effort, thorough = 0, 0, True
    while grown < len(states) and effort < tuning.EFFORT_PER_SLICE:
        state = states[grown]
        due = _resume(enumerator, parents.done[state], parents.merit[state], room)
        count = list_candidates(candidates, line, enumerator.order, enumerator.waits_for)
        add_up(candidates, line, enumerator.merit, count)
        spent = _enumerate(enumerator, state, count, due, room.after, effort_limit, frontier)
        effort += spent + 3 * len(enumerator.order) + count * (4 + candidates.sums.shape[1] // 8)
        grown, thorough = grown + 1, thorough and spent < effort_limit
    return grown, effort, thorough


@kernel
def _resume(enumerator: LoadEnumerator, done: Ints, merit: float, room: Room) -> int:
    """Starts from a state. Returns how many blocks cannot wait for a later station."""
    line, root = enumerator.line, enumerator.steps[0]
    root.position = root.key = due = 0
    root.idle, root.shortest, root.merit = line.cycle, line.cycle + 1, merit
    for word in range(len(done)):
        enumerator.done[word] = done[word]
    for measure in range(len(enumerator.needed)):
        enumerator.needed[measure] = -room.empty * line.capacities[measure]
    for block in enumerator.order:
        if has(done, block):
            enumerator.waits_for[block] = -1
            root.key ^= line.keys[block]
            continue
        due += line.tail[block] >= room.after
        for measure in range(len(enumerator.needed)):
            enumerator.needed[measure] += line.sizes[block, measure]
        waits = 0
        for before in row(line.predecessors, block):
            waits += 1 - has(done, before)
        enumerator.waits_for[block] = waits
    return due


@kernel
def _enumerate(
    enumerator: LoadEnumerator,
    state: int,
    count: int,
    due: int,
    after: int,
    effort_limit: int,
    frontier: Frontier,
) -> int:
    """Walks depth first through the sets of so many candidates that could be a load.

    Returns the effort.
    """
    line, depth, effort = enumerator.line, 0, 0
    most_idle = line.cycle - enumerator.needed[0]
    while depth >= 0:
        step = enumerator.steps[depth]
        if step.position < count:
            position = step.position
            candidate = enumerator.candidates.listed[position]
            block, step.position = candidate.block, candidate.past
            effort += 1
            is_needed = line.tail[block] >= after
            fits = line.duration[block] <= step.idle and enumerator.waits_for[block] == 0
            if fits:
                effort += 4
                deeper = _with_block(enumerator, depth, block, position + 1)
                if _may_lead_to_load(enumerator, deeper, most_idle, frontier):
                    _take(enumerator, block)
                    depth += 1
                    effort += 6
                # Every later load at this depth goes without the block, and must leave it no room.
                step.shortest = min(step.shortest, line.duration[block])
            if is_needed or (fits and not _may_lead_to_load(enumerator, step, most_idle, frontier)):
                step.position, step.shortest = count, 0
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
def _with_block(enumerator: LoadEnumerator, depth: int, block: int, position: int) -> Any:
    """Writes the next deeper step, and returns it."""
    line, step, deeper = enumerator.line, enumerator.steps[depth], enumerator.steps[depth + 1]
    deeper.block, deeper.position = block, position
    deeper.shortest, deeper.idle = step.shortest, step.idle - line.duration[block]
    deeper.key, deeper.merit = step.key ^ line.keys[block], step.merit + enumerator.merit[block]
    return deeper


@inlined
def _may_lead_to_load(
    enumerator: LoadEnumerator, step: Any, most_idle: int, frontier: Frontier
) -> bool:
    """Whether the candidates that are left may make it full enough, and good enough to be kept."""
    least = step.idle - min(most_idle, step.shortest - 1)
    if frontier.counts[1]:
        lacking = frontier.merit[frontier.heap[0]] - step.merit
        time = lacking / enumerator.candidates.listed[step.position].merit_rate
        least = int(max(least, min(time, step.idle + 1)))
    return can_add_up(enumerator.candidates, step.position, least, step.idle)


@inlined
def _take(enumerator: LoadEnumerator, block: int) -> None:
    enumerator.done[block >> 6] ^= 1 << (block & 63)
    enumerator.waits_for[block] = -1
    for successor in row(enumerator.line.successors, block):
        enumerator.waits_for[successor] -= 1


@inlined
def _put_back(enumerator: LoadEnumerator, block: int) -> None:
    enumerator.done[block >> 6] ^= 1 << (block & 63)
    enumerator.waits_for[block] = 0
    for successor in row(enumerator.line.successors, block):
        enumerator.waits_for[successor] += 1


@inlined
def _is_worthwhile(enumerator: LoadEnumerator, depth: int, due: int, after: int) -> bool:
    """Whether a full load leaves the rest a chance, and no exchange of a block would better it."""
    line, idle = enumerator.line, enumerator.steps[depth].idle
    for k in range(1, depth + 1):
        block = enumerator.steps[k].block
        due -= line.tail[block] >= after
        for other in row(line.substitutes, block):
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
