"""A simple line, laid out for the beam search: one worker to a station, and only precedence."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.heuristics.beam import tuning
from taktline.heuristics.kernels.decorators import expanded
from taktline.model.bounds.measure import Measure
from taktline.model.bounds.packing import FINEST_ROUNDING, rounded
from taktline.model.graph import ancestors
from taktline.model.problem import Feature, Problem
from taktline.model.problem.lists import Ints, Lists
from taktline.model.problem.ranges import MOST_BLOCKS_TO_CLOSE

HANDLES = frozenset({Feature.PRECEDENCE, Feature.ZONE_OVERLAP})
"""A lone worker is never in a zone with anyone else."""


class SimpleLine(NamedTuple):
    """The arrays that the beam search reads, by block, as one end of the line sees them."""

    backward: bool
    """Whether the line is seen from its last station, so that "after" and "before" swap."""
    cycle: int
    duration: Ints
    shares: NDArray[np.float64]
    """How much of a worker each block takes."""
    predecessors: Lists
    successors: Lists
    tail: Ints
    """The fewest stations that must come after the block's own."""
    following: NDArray[np.float64]
    """The share of all work that cannot be done before the block."""
    substitutes: Lists
    """Blocks that are no shorter and hold up all that this one does, shortest first. A load is
    needless if one of those could take this one's place in it (Jackson's rule)."""
    sizes: Ints
    capacities: Ints
    """Several measures of each block, and how much of each a station holds. The first is time."""
    keys: Ints
    """A random number for each block. A set of blocks is hashed by the exclusive or of theirs."""


@expanded
def row(lists: Lists, block: int) -> Ints:
    """A block's list, for a kernel."""
    return lists.items[lists.starts[block] : lists.starts[block + 1]]


def is_simple(problem: Problem) -> bool:
    """Whether the problem is simple, or would be with one worker at each unlimited station."""
    return (
        problem.features <= HANDLES
        and problem.blocks <= MOST_BLOCKS_TO_CLOSE
        and (problem.open_ended or bool((problem.places == 1).all()))
    )


def simple_line(problem: Problem, backward: bool = False) -> SimpleLine:
    """Computes the bounds and the dominance lists of a problem that `is_simple`."""
    duration, cycle = problem.duration, problem.cycle
    before, after = problem.predecessors, problem.successors
    leaders = ancestors(before.rows())
    followers = leaders if backward else leaders.T.copy()
    if backward:
        before, after = after, before
    work = np.einsum("ij,j->i", followers, duration) + duration
    # Halves and thirds are the classic bounds; a third rounding is the one that suits this line.
    finest = max(
        range(3, FINEST_ROUNDING + 1),
        key=lambda shares: rounded(duration, cycle, shares).sum() / (shares * (shares + 1)),
    )
    roundings = (1, 2, finest)
    return SimpleLine(
        backward=backward,
        cycle=cycle,
        duration=duration,
        shares=duration / cycle,
        predecessors=before,
        successors=after,
        tail=problem.first if backward else problem.stations - 1 - problem.last,
        following=work / max(1, duration.sum()),
        substitutes=_substitutes(duration, after, followers),
        sizes=np.column_stack([duration, *(rounded(duration, cycle, k) for k in roundings)]),
        capacities=np.array([cycle, *(k * (k + 1) for k in roundings)]),
        keys=np.random.default_rng(0).integers(1 << 62, size=problem.blocks),
    )


def with_measure(line: SimpleLine, measure: Measure) -> SimpleLine:
    """The line with one more measure to prune by, which also ranks the states."""
    return line._replace(
        shares=(line.shares + tuning.MEASURE_WEIGHT * (measure.shares - line.shares)),
        sizes=np.column_stack([line.sizes, measure.sizes]),
        capacities=np.append(line.capacities, measure.capacity),
    )


def starts_in_turn(station: Ints, duration: Ints) -> Ints:
    """The starts where each station's blocks follow one another, by their numbers."""
    order, start = np.argsort(station, kind="stable"), np.empty_like(station)
    elapsed = np.cumsum(duration[order]) - duration[order]
    start[order] = elapsed - elapsed[np.searchsorted(station[order], station[order])]
    return start


def _substitutes(duration: Ints, successors: Lists, followers: NDArray[np.bool_]) -> Lists:
    # Of two blocks that could stand in for each other, only the later in this order does.
    order = np.lexsort((-np.arange(len(duration)), followers.sum(axis=1), duration))
    rank = np.argsort(order)
    leads = followers[order].T.copy()
    rows = []
    for block, next_blocks in enumerate(successors.rows()):
        able = leads[next_blocks].all(axis=0) & ~leads[block]
        rows.append(order[rank[block] + 1 :][able[rank[block] + 1 :]][: tuning.MOST_SUBSTITUTES])
    return Lists.of(rows)
