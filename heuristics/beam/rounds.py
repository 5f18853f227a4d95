"""Grows the rounds of lone workers by one block, for a beam search on a line with transitions."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.beam.frontier import (
    SAME_MERIT,
    Frontier,
    admit,
    has,
    holds,
    new_frontier,
    turns_away,
)
from taktline.heuristics.kernels.decorators import entry, inlined
from taktline.heuristics.state.layout import Records
from taktline.model.graph import ancestors
from taktline.model.problem import Feature, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.rounds import least_ways, possible_ways, short_cuts
from taktline.model.problem.transition_times import FORWARD, RETURNING

HANDLES = frozenset({Feature.PRECEDENCE, Feature.ZONE_OVERLAP, Feature.TRANSITIONS})

OPEN_ROUND = np.dtype(
    [
        # The round so far, the hash of all the blocks done, and the rest's least time and size.
        *((name, np.int64) for name in ("first", "last", "elapsed", "key", "rest", "sizes")),
        ("merit", np.float64),
    ]
)
EMPTY = -1
"""The first and the last block of a round that has none yet."""


class RoundLine(NamedTuple):
    """The arrays that the search reads, by block."""

    cycle: int
    duration: Ints
    predecessors: Lists
    times: Ints
    """The transitions' times, by `[FORWARD or RETURNING, from block, to block]`."""
    least: Ints
    """The block's duration, with its `least_ways`."""
    sizes: Ints
    capacity: int
    """A measure of the blocks, and how much of it a worker can have."""
    is_short_cut: NDArray[np.bool_]
    has_all_rounds: bool
    """Whether the search can see every round. It keeps the order of precedence, which two blocks of
    no time need not, and tells the rounds' times apart in doubles."""
    typical_transition: NDArray[np.float64]
    following: NDArray[np.float64]
    """The share of all work that cannot be done before the block."""
    keys: Ints
    """Random hashes for a block that is done, that opens a round, and that is the last in it."""


class Rounds(NamedTuple):
    """The best states, each with its station's round so far."""

    frontier: Frontier
    """A state's last word holds the two ends of its round. Its parent is `state * blocks + block`:
    the state that it grew from, counted over all the steps, and the block that was added."""
    rounds: Records
    """The last record is spare: it takes the round of a state that `admit` turns away as -1."""


def has_lone_rounds(problem: Problem) -> bool:
    """Whether the line would be simple but for its transitions."""
    return (
        Feature.TRANSITIONS in problem.features
        and problem.features <= HANDLES
        and problem.blocks <= tuning.MOST_BLOCKS_FOR_ROUNDS
        and (problem.open_ended or bool((problem.places == 1).all()))
    )


def round_line(problem: Problem) -> RoundLine:
    """Lays out a problem that `has_lone_rounds`."""
    duration, times = problem.duration, possible_ways(problem)
    before, either = ancestors(problem.predecessors.rows()), times.min(axis=0)
    nearest = (np.sort(each)[:, : tuning.TYPICAL_NEIGHBOURS] for each in (either, either.T))
    work = np.einsum("ij,i->j", before, duration) + duration
    is_coarse = 2 * SAME_MERIT * problem.cycle < 1
    return RoundLine(
        cycle=problem.cycle,
        duration=duration,
        predecessors=problem.predecessors,
        times=times,
        least=duration + sum(least_ways(problem, times)),
        sizes=duration,
        capacity=problem.cycle,
        is_short_cut=short_cuts(times, duration),
        has_all_rounds=not before[duration == 0][:, duration == 0].any() and is_coarse,
        typical_transition=np.hstack(list(nearest)).mean(axis=1),
        following=work / max(1, duration.sum()),
        keys=np.random.default_rng(0).integers(1 << 62, size=(3, problem.blocks)),
    )


def new_rounds(width: int, blocks: int) -> Rounds:
    """An empty frontier of rounds, with room for `width` states."""
    return Rounds(new_frontier(width, blocks + 64), np.zeros(width + 1, OPEN_ROUND))


@entry
def grow(
    line: RoundLine,
    merit: NDArray[np.float64],
    given: Rounds,
    states: Ints,
    counted: int,
    after: int,
    grown: Rounds,
    closed: Rounds,
) -> int:
    """Adds each ready block to each of these states, which at most `after` stations may follow.

    What comes of it is offered to `grown`, and to `closed` too if the worker can return in time.
    `counted` states came before those given. Returns the effort.
    """
    count, cycle, effort = len(line.duration), line.cycle, 0
    for state in states:
        done, old = given.frontier.done[state], given.rounds[state]
        effort += count
        for block in range(count):
            if has(done, block) or not _is_ready(line.predecessors, done, block):
                continue
            effort += 8
            first, elapsed = block, line.duration[block]
            if old.first != EMPTY:
                first = old.first
                elapsed += old.elapsed + line.times[FORWARD, old.last, block]
            rest = old.rest - line.least[block]
            if elapsed > cycle or rest > (after + 1) * cycle - elapsed:
                continue
            key, worth = old.key ^ line.keys[0, block], old.merit + merit[block]
            parent = (counted + state) * count + block
            sizes = old.sizes - line.sizes[block]
            can_close = elapsed + line.times[RETURNING, block, first] <= cycle
            can_close &= rest <= after * cycle and sizes <= after * line.capacity
            done[block >> 6] ^= 1 << (block & 63)
            if can_close and not turns_away(closed.frontier, worth):
                effort += 40
                done[-1] = EMPTY
                new = closed.rounds[admit(closed.frontier, done, key, worth, parent)]
                new.first, new.last, new.elapsed = EMPTY, EMPTY, 0
                new.key, new.rest, new.sizes, new.merit = key, rest, sizes, worth
            rank = worth - elapsed / cycle
            if not turns_away(grown.frontier, rank):
                effort += 40
                done[-1], ends = first * count + block, line.keys[1, first] ^ line.keys[2, block]
                new = grown.rounds[admit(grown.frontier, done, key ^ ends, rank, parent)]
                new.first, new.last, new.elapsed = first, block, elapsed
                new.key, new.rest, new.sizes, new.merit = key, rest, sizes, worth
            done[block >> 6] ^= 1 << (block & 63)
    return effort


@entry
def mark_needless(
    line: RoundLine, closed: Rounds, earlier: Frontier, is_needless: NDArray[np.bool_]
) -> None:
    """Marks each closed state that fewer stations reach, or that another passes by one block.

    That block must be no short cut, which a later round might need.
    """
    for state in range(len(is_needless)):
        done, key = closed.frontier.done[state], closed.rounds[state].key
        is_needless[state] = holds(earlier, done, key, -1)
        for block in range(len(line.duration)):
            if not (is_needless[state] or has(done, block) or line.is_short_cut[block]):
                done[block >> 6] ^= 1 << (block & 63)
                is_needless[state] = holds(closed.frontier, done, key ^ line.keys[0, block], state)
                done[block >> 6] ^= 1 << (block & 63)


@inlined
def _is_ready(predecessors: Lists, done: Ints, block: int) -> bool:
    at, end = predecessors.starts[block], predecessors.starts[block + 1]
    while at < end and has(done, predecessors.items[at]):
        at += 1
    return bool(at == end)
