"""A beam search over the loads of one lone worker after another, each with a person if need be.

A search that never had to drop a state or a load has tried everything, and so is a proof.
"""

from collections.abc import Sequence

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import Frontier, new_frontier
from taktline.heuristics.beam.lone_line import BACK, FRONT, LoneLine, lone_plan
from taktline.heuristics.beam.lone_loads import grow_lone, new_lone_enumerator
from taktline.heuristics.beam.search import Beam, BeamResult
from taktline.heuristics.kernels.decorators import entry
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints


def lone_search(
    problem: Problem, line: LoneLine, ends: Sequence[int], stations: int, beam: Beam, budget: Budget
) -> BeamResult:
    """Looks for a plan on at most so many stations. Each next one is filled at the next `ends`."""
    people, blocks = line.times.shape
    widest = max(1, int(tuning.MOST_BYTES / (stations * ((blocks + people) / 8 + 16) + 200)))
    if beam.for_proof:
        beam = beam._replace(width=(widest := tuning.PROOF_WIDTH * 128 // max(128, blocks)))
    own = new_lone_enumerator(
        line, _bias(line, ends, stations, beam), beam.effort_limit, beam.caution
    )
    parents = new_frontier(1, blocks + people)
    parents.done[0], parents.merit[0], parents.counts[0] = 0, 0.0, 1
    levels, dropped = [(parents.done, parents.parent)], 0
    whole = np.packbits(np.arange(64 * parents.done.shape[1]) < blocks, bitorder="little").view(
        np.int64
    )
    for level in range(stations):
        width = beam.width * max(1, (beam.cheap_levels / max(stations - level, 2)) ** 3)
        grown = new_frontier(
            min(int(width), widest, tuning.MOST_GROWTH * len(parents.merit)), blocks + people
        )
        states = np.argsort(-parents.merit, kind="stable")
        while states.size:
            has_lost = grown.counts[1] or dropped or own.search["is_cut"][0]
            if budget.stopped() or (beam.for_proof and has_lost):
                return BeamResult(None, exhaustive=False)
            end = ends[level % len(ends)]
            count, effort = grow_lone(own, parents, states, end, stations - level - 1, grown)
            budget.spend(effort / tuning.LONE_EFFORT_PER_WORK + 5 * tuning.WORK_PER_CALL)
            states = states[count:]
        kept = _worthwhile(grown, whole, budget) if line.has_people else np.arange(grown.counts[0])
        parents, dropped = (
            grown._replace(done=grown.done[kept], merit=grown.merit[kept]),
            dropped + grown.counts[1],
        )
        levels.append((parents.done, grown.parent[kept]))
        if (finished := np.flatnonzero((parents.done & whole == whole).all(axis=1))).size:
            return BeamResult(_trace_back(problem, line, ends, levels, int(finished[0])), False)
        if not kept.size:
            break
    return BeamResult(None, not (dropped or own.search["is_cut"][0] or beam.thrift), not dropped)


def _worthwhile(grown: Frontier, whole: Ints, budget: Budget) -> Ints:
    """The states, but for those whose people get all of that done and more in another."""
    done = grown.done[: grown.counts[0]]
    crew = np.bitwise_xor.reduce(done & ~whole, axis=1)
    sizes = np.bitwise_count(done.view(np.uint64)).sum(axis=1, dtype=np.int16)
    order = np.argsort(-sizes, kind="stable")
    order = order[np.argsort(crew[order], kind="stable")]
    count, effort = _keep_largest(done[order], crew[order], order)
    budget.spend((effort / 4 + 20 * len(order)) / tuning.LONE_EFFORT_PER_WORK)
    return order[:count]


@entry
def _keep_largest(done: Ints, crew: Ints, states: Ints) -> tuple[int, int]:
    """Moves the rows that no earlier one of their crew contains to the front.

    Returns their number, and the effort.
    """
    first = count = effort = 0
    for at in range(len(states)):
        first = count if at and crew[at] != crew[at - 1] else first
        other, end, lacking = first, min(count, first + tuning.MOST_FRONTS_OF_CREW), 1
        while other < end and lacking:
            lacking = 0
            for word in range(done.shape[1]):
                lacking |= done[at, word] & ~done[other, word]
            other += 1
        effort += other - first
        if lacking:
            for word in range(done.shape[1]):
                done[count, word] = done[at, word]
            states[count], count = states[at], count + 1
    return count, effort


def _bias(line: LoneLine, ends: Sequence[int], stations: int, beam: Beam) -> np.ndarray:
    """Long blocks, and those that hold up much, are also worth some of the line's slack."""
    if line.has_people:
        return np.ones(line.sizes.shape[1])
    following = line.following[[any(each & end for each in ends) for end in (FRONT, BACK)]]
    return beam.worth(line.sizes[0] / line.capacities[0], following.max(axis=0), stations)


def _trace_back(
    problem: Problem,
    line: LoneLine,
    ends: Sequence[int],
    levels: list[tuple[Ints, Ints]],
    state: int,
) -> Plan:
    path, blocks = [], problem.blocks
    for done, parent in reversed(levels):
        path.append(done[state])
        state = parent[state]
    bits = np.unpackbits(np.array(path[::-1]).view(np.uint8), axis=1, bitorder="little")
    level, count = bits.argmax(axis=0).astype(np.int64) - 1, len(levels) - 1
    person = np.argmax(level[blocks:] == level[:blocks, None], axis=1) * line.has_people
    level, leg = level[:blocks], np.zeros(blocks, np.int64)
    for block, before in enumerate(problem.predecessors.rows() if problem.u_shaped else ()):
        leg[block] = any(leg[other] or level[other] > level[block] for other in before)
    at_back = np.array([ends[each % len(ends)] == BACK for each in range(count)])
    station = np.where(at_back, count - np.cumsum(at_back), np.cumsum(~at_back) - 1)[level]
    return lone_plan(problem, line, station, person, leg)
