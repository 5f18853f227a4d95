"""A beam search over the loads of one lone worker after another, each with a person if need be.

A search that never had to drop a state or a load has tried everything, and so is a proof.
"""

from collections.abc import Sequence

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import new_frontier
from taktline.heuristics.beam.lone_line import BACK, FRONT, LoneLine, lone_plan
from taktline.heuristics.beam.lone_loads import grow_lone, new_lone_enumerator
from taktline.heuristics.beam.search import Beam, BeamResult
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.lists import Ints


def lone_search(
    problem: Problem, line: LoneLine, ends: Sequence[int], stations: int, beam: Beam, budget: Budget
) -> BeamResult:
    """Looks for a plan on at most so many stations. Each next one is filled at the next `ends`."""
    people, blocks = line.times.shape
    widest = max(1, int(tuning.MOST_BYTES / (stations * ((blocks + people) / 8 + 16) + 200)))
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
            min(int(width), widest, tuning.MOST_GROWTH * int(parents.counts[0])), blocks + people
        )
        states = np.argsort(-parents.merit[: parents.counts[0]], kind="stable")
        while states.size:
            if budget.stopped():
                return BeamResult(None, exhaustive=False)
            end = ends[level % len(ends)]
            count, effort = grow_lone(own, parents, states, end, stations - level - 1, grown)
            budget.spend(effort / tuning.LONE_EFFORT_PER_WORK + 5 * tuning.WORK_PER_CALL)
            states = states[count:]
        parents, held = grown, int(grown.counts[0])
        dropped += grown.counts[1]
        levels.append((grown.done[:held].copy(), grown.parent[:held].copy()))
        if (finished := np.flatnonzero((grown.done[:held] & whole == whole).all(axis=1))).size:
            return BeamResult(_trace_back(problem, line, ends, levels, int(finished[0])), False)
        if not held:
            break
    return BeamResult(None, not (dropped or own.search["is_cut"][0]), not dropped)


def _bias(line: LoneLine, ends: Sequence[int], stations: int, beam: Beam) -> np.ndarray:
    """Long blocks, and those that hold up much, are also worth some of the line's slack."""
    if line.has_people:
        return np.ones(line.sizes.shape[1])
    size = line.sizes[0] / line.capacities[0]
    slack = min(1.0, max(stations - size.sum(), tuning.LEAST_SLACK) / max(stations, 1))
    following = line.following[[any(each & end for each in ends) for end in (FRONT, BACK)]].max(
        axis=0
    )
    by_size = (size / max(size.max(), 1e-9)) ** beam.size_power
    bias = beam.size_bias * by_size + beam.urgency_bias * following
    return np.asarray(1 + slack * bias)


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
