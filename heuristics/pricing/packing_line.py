"""A line as bin packing: what one worker can take, whatever the others do."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.bounds.workers import least_squares
from taktline.model.graph import ancestors
from taktline.model.problem import Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.rounds import least_ways, possible_ways


class PackingLine(NamedTuple):
    """The blocks, longest first. A *load* is a set of them that one worker may have.

    Its times and its margin fit into the cycle. Where each station has one worker, so do they
    together with those of all the blocks that lie between two of them.
    """

    cycle: int
    blocks: Ints
    """The blocks' numbers in the problem."""
    duration: Ints
    squares: NDArray[np.float64]
    """The square of each block's own safety margin, which is never too high."""
    earlier: Ints
    later: Ints
    """For each block, a bit for itself, and for each that precedence puts before it, or after."""
    ways: Ints
    """The `possible_ways`, with which a load must have a round. It is empty without transitions.
    Their `least_ways` count as part of the durations instead."""


def packing_line(problem: Problem) -> PackingLine:
    """Lays out a problem that has no copies."""
    duration, ways = problem.duration, np.zeros((0, 0, 0), np.int64)
    if problem.transitions:
        out, into = least_ways(problem, ways := possible_ways(problem))
        duration, ways = duration + out + into, ways - out[:, None] - into
    order = np.argsort(-duration, kind="stable")
    before = np.eye(problem.blocks, dtype=np.bool_)
    if problem.places.max() == 1 and not problem.u_shaped:
        before |= ancestors(problem.predecessors.rows())[order][:, order]
    return PackingLine(
        problem.cycle,
        order,
        duration[order],
        least_squares(problem)[order],
        _bits(before),
        _bits(before.T),
        np.ascontiguousarray(ways[:, order][:, :, order] if ways.size else ways),
    )


def _bits(table: NDArray[np.bool_]) -> Ints:
    whole_words = np.pad(table, ((0, 0), (0, -table.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(whole_words, axis=1, bitorder="little")).view(np.int64)
