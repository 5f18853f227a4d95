"""Grows the frontier of a simple line by one station after another, a slice of work at a time."""

from typing import NamedTuple

import numpy as np

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import (
    Frontier,
    clear,
    has,
    holds,
    new_frontier,
    sort_best_first,
)
from taktline.heuristics.beam.loads import LoadEnumerator, expand
from taktline.heuristics.kernels.bits import lowest_bit
from taktline.heuristics.kernels.decorators import entry, expanded, inlined, kernel, overflowing
from taktline.heuristics.kernels.reference import by_reference
from taktline.heuristics.state.layout import Records
from taktline.model.problem.lists import Ints

CURSOR = np.dtype(
    [
        # The stations from `first` to `last` are empty. `grown` counts the states of `level` that
        # have been grown at `end`; `finished` is one with all blocks done, or -1.
        *((name, np.int64) for name in ("level", "first", "last", "end", "grown", "finished")),
        # How often states were dropped for want of room, and loads for want of effort.
        *((name, np.int64) for name in ("dropped", "cut_short", "effort", "effort_limit")),
        # The states of `level` that are worth growing. They come first in its list.
        ("kept", np.int64),
    ]
)


class Levels(NamedTuple):
    """The state of a beam search, with a *level* for each number of stations filled."""

    frontiers: Frontier
    """The frontiers of all levels. Each array but `recent` has one more index, for the level."""
    station: Ints
    """For each level, the station that was filled last."""
    sample: Frontier
    cursor: Records


def new_levels(stations: int, width: int, blocks: int, effort_limit: int) -> Levels:
    """Empty levels, but for the first, which has the one state with nothing done."""
    *by_level, recent, _ = new_frontier(width, blocks)
    done, parent, merit, heap = (np.empty((stations + 1, *a.shape), a.dtype) for a in by_level)
    counts, cursor = np.zeros((stations + 1, 2), np.int64), np.zeros(1, CURSOR)
    done[0, 0], merit[0, 0], heap[0, 0], counts[0, 0] = 0, 0.0, 0, 1
    cursor["last"], cursor["finished"], cursor["effort_limit"] = stations - 1, -1, effort_limit
    cursor["kept"], sample = 1, new_frontier(tuning.SAMPLE_WIDTH, blocks)
    station = np.zeros(stations + 1, np.int64)
    return Levels(Frontier(done, parent, merit, heap, recent, counts), station, sample, cursor)


@expanded
def _frontier(levels: Levels, k: int) -> Frontier:
    done, parent, merit, heap, recent, counts = levels.frontiers
    return Frontier(done[k], parent[k], merit[k], heap[k], recent, counts[k])


@entry
def advance(arrays: Levels, ends: tuple[LoadEnumerator, LoadEnumerator]) -> bool:
    """Searches for a slice of work, and says whether there is more to do. The ends may be one."""
    levels, one, other = by_reference(arrays), by_reference(ends[0]), by_reference(ends[1])
    cursor = levels.cursor[0]
    cursor.effort = 0
    while cursor.first <= cursor.last and cursor.finished < 0:
        parents, frontier = _frontier(levels, cursor.level), _frontier(levels, cursor.level + 1)
        states = parents.heap[: cursor.kept]
        if not len(states) or cursor.effort >= tuning.EFFORT_PER_SLICE:
            return len(states) > 0
        if not cursor.grown:
            clear(frontier)
            if one.line.backward != other.line.backward:
                at_other = _count_loads(levels, other, parents)
                cursor.end = at_other < _count_loads(levels, one, parents)
        enumerator = other if cursor.end else one
        grown, thorough = _grow(levels, enumerator, parents, states[cursor.grown :], frontier)
        cursor.grown += grown
        cursor.cut_short += not thorough
        if cursor.grown == len(states):
            _close_level(levels, enumerator, frontier)
    return False


@kernel
def _grow(
    levels: Levels, enumerator: LoadEnumerator, parents: Frontier, states: Ints, frontier: Frontier
) -> tuple[int, bool]:
    cursor = levels.cursor[0]
    after = cursor.last if enumerator.line.backward else len(levels.station) - 2 - cursor.first
    grown, effort, thorough = expand(
        enumerator,
        parents,
        states,
        after,
        cursor.last - cursor.first,
        cursor.effort_limit,
        frontier,
    )
    cursor.effort += effort
    return grown, thorough


@kernel
def _count_loads(levels: Levels, enumerator: LoadEnumerator, parents: Frontier) -> int:
    """Counts the loads that a few of the best states can go on with."""
    size = min(1 + levels.cursor[0].kept // tuning.STATES_PER_SAMPLE, tuning.MOST_SAMPLES)
    clear(levels.sample)
    _grow(levels, enumerator, parents, parents.heap[:size], levels.sample)
    return int(levels.sample.counts[0] + levels.sample.counts[1])


@kernel
def _close_level(levels: Levels, enumerator: LoadEnumerator, frontier: Frontier) -> None:
    cursor = levels.cursor[0]
    cursor.level, cursor.grown = cursor.level + 1, 0
    cursor.dropped += frontier.counts[1]
    if enumerator.line.backward:
        levels.station[cursor.level], cursor.last = cursor.last, cursor.last - 1
    else:
        levels.station[cursor.level], cursor.first = cursor.first, cursor.first + 1
    sort_best_first(frontier)
    cursor.kept = frontier.counts[0]
    if not cursor.dropped:
        _drop_needless(levels, enumerator, frontier)
    for state in range(frontier.counts[0]):
        if _has_all(frontier.done[state], len(enumerator.merit)):
            cursor.finished = state
    cursor.effort += 10 * frontier.counts[0] + len(frontier.recent) // 16


@kernel
@overflowing
def _drop_needless(levels: Levels, enumerator: LoadEnumerator, frontier: Frontier) -> None:
    """Keeps only the states that no other passes by one block."""
    cursor, line = levels.cursor[0], enumerator.line
    cursor.kept = 0
    for state in frontier.heap[: frontier.counts[0]]:
        done, key, idle = frontier.done[state], 0, cursor.level * line.cycle
        for word in range(len(done)):
            bits = done[word]
            while bits:
                block, bits = 64 * word + lowest_bit(bits), bits & bits - 1
                key, idle = key ^ line.keys[block], idle - line.duration[block]
        is_needless = False
        for block in range(len(line.duration)):
            if line.duration[block] <= idle and not (is_needless or has(done, block)):
                done[block >> 6] ^= 1 << (block & 63)
                is_needless = holds(frontier, done, key ^ line.keys[block], state)
                done[block >> 6] ^= 1 << (block & 63)
        frontier.heap[cursor.kept] = state
        cursor.kept += not is_needless
    cursor.effort += frontier.counts[0] * len(line.duration) // 2


@inlined
def _has_all(done: Ints, blocks: int) -> bool:
    word = 0
    while word < len(done) - 1 and done[word] == -1:
        word += 1
    return bool(word == len(done) - 1 and done[word] == ~(-2 << (blocks - 1 & 63)))
