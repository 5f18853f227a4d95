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
from taktline.heuristics.beam.frontier import Frontier, admit
from taktline.heuristics.beam.progress import (
    DUE,
    KEY,
    Progress,
    count_block,
    count_due,
    move_to,
    new_progress,
)
from taktline.heuristics.beam.simple_line import SimpleLine, row
from taktline.heuristics.kernels.decorators import inlined, kernel
from taktline.heuristics.state.layout import Records
from taktline.model.problem.lists import Ints

STEP = np.dtype(
    [
        # The next candidate to try, and the shortest block that was passed over.
        *((name, np.int64) for name in ("position", "shortest", "block", "idle", "key")),
        ("merit", np.float64),
    ]
)


class LoadEnumerator(NamedTuple):
    """The working arrays of the depth-first enumeration of one station's loads."""

    line: SimpleLine
    merit: NDArray[np.float64]
    """What it is worth to have each block done."""
    progress: Progress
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
        progress=new_progress(line, order),
        candidates=new_candidates(line),
        needed=np.zeros(len(line.capacities), np.int64),
        steps=np.zeros(count + 1, STEP),
    )


@kernel
def expand(
    enumerator: LoadEnumerator,
    parents: Frontier,
    states: Ints,
    after: int,
    empty: int,
    effort_limit: int,
    frontier: Frontier,
) -> tuple[int, int, bool]:
    """Offers the frontier the first few of the parents' states, each with one more station.

    `after` stations lie beyond that one, and `empty` of them were not filled from the far end.
    Returns how many states it took, the effort, and whether each finished within `effort_limit`.
    """
    candidates, line, progress = enumerator.candidates, enumerator.line, enumerator.progress
    count_due(progress, line, after)
    grown, effort, thorough = 0, len(line.tail) // 8, True
    while grown < len(states) and effort < tuning.EFFORT_PER_SLICE:
        state = states[grown]
        changes = move_to(progress, line, parents.done[state], after)
        root = enumerator.steps[0]
        root.position, root.key, root.merit = 0, progress.totals[KEY], parents.merit[state]
        root.idle, root.shortest = line.cycle, line.cycle + 1
        for measure in range(len(enumerator.needed)):
            enumerator.needed[measure] = progress.left[measure] - empty * line.capacities[measure]
        count = list_candidates(candidates, line, progress)
        add_up(candidates, line, enumerator.merit, count)
        spent = _enumerate(enumerator, state, count, after, effort_limit, frontier)
        effort += spent + 20 + 4 * changes + count * (4 + candidates.sums.shape[1] // 8)
        grown, thorough = grown + 1, thorough and spent < effort_limit
    return grown, effort, thorough


@kernel
def _enumerate(
    enumerator: LoadEnumerator,
    state: int,
    count: int,
    after: int,
    effort_limit: int,
    frontier: Frontier,
) -> int:
    """Walks depth first through the sets of so many candidates that could be a load.

    Past the limit it still finishes one set, so that every state can go on. Returns the effort.
    """
    line, progress, depth, effort = enumerator.line, enumerator.progress, 0, 0
    has_turned = False
    most_idle = line.cycle - enumerator.needed[0]
    while depth >= 0:
        step = enumerator.steps[depth]
        if step.position < count and (effort < effort_limit or not has_turned):
            position = step.position
            candidate = enumerator.candidates.listed[position]
            block, step.position = candidate.block, candidate.past
            effort += 1
            is_needed = line.tail[block] >= after
            fits = line.duration[block] <= step.idle and progress.waits_for[block] == 0
            if fits:
                effort += 4
                deeper = _with_block(enumerator, depth, block, position + 1)
                if _may_lead_to_load(enumerator, deeper, most_idle, frontier):
                    count_block(progress, line, block, 1)
                    depth += 1
                    effort += 6
                # Every later load at this depth goes without the block, and must leave it no room.
                step.shortest = min(step.shortest, line.duration[block])
            if is_needed or (fits and not _may_lead_to_load(enumerator, step, most_idle, frontier)):
                step.position, step.shortest = count, 0
            continue

        has_turned = True
        if step.idle < step.shortest and step.idle <= most_idle:
            effort += 4 * depth
            if _is_worthwhile(enumerator, depth, after):
                admit(frontier, progress.done, step.key, step.merit, state)
        if depth:
            count_block(progress, line, step.block, -1)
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
def _is_worthwhile(enumerator: LoadEnumerator, depth: int, after: int) -> bool:
    """Whether a full load leaves the rest a chance, and no exchange of a block would better it."""
    line, idle = enumerator.line, enumerator.steps[depth].idle
    due = enumerator.progress.totals[DUE]
    for k in range(1, depth + 1):
        block = enumerator.steps[k].block
        due -= line.tail[block] >= after
        for other in row(line.substitutes, block):
            if line.duration[other] - line.duration[block] > idle:
                break
            if enumerator.progress.waits_for[other] == 0:
                return False
    for measure in range(1, len(enumerator.needed)):
        taken = 0
        for k in range(1, depth + 1):
            taken += line.sizes[enumerator.steps[k].block, measure]
        if taken < enumerator.needed[measure]:
            return False
    return bool(due == 0)
