"""Any rounds: each block is linked to the one that its worker does next."""

from itertools import pairwise

import numpy as np

from taktline.exact.cpsat.formula import Formula, Literal, Terms
from taktline.exact.cpsat.rounds.pairs import BlockPairs
from taktline.exact.cpsat.variables import Variables
from taktline.model.problem.lists import Ints

Arcs = dict[tuple[int, int], Literal]
"""For two blocks, whether a worker goes straight from the first to the second."""


def link_by_arcs(formula: Formula, variables: Variables, pairs: BlockPairs) -> None:
    """One arc leads into each block and one out, forward or back.

    Forward arcs cannot close a loop, since time or the turn rises along them. So each worker in
    use has a way back, and with no more of those than workers, each has a single round.
    """
    blocks = variables.problem.blocks
    hinted_forward, hinted_back = _hinted_arcs(pairs)
    forward = _arcs(formula, _may_be_next(variables, pairs), hinted_forward)
    back = _arcs(formula, pairs.in_order.T | np.eye(blocks, dtype=bool), hinted_back)

    leaving: list[list[Literal]] = [[] for _ in range(blocks)]
    entering: list[list[Literal]] = [[] for _ in range(blocks)]
    for arcs, leave_time in ((forward, pairs.leave_time_forward), (back, pairs.leave_time_back)):
        for (one, other), taken in arcs.items():
            leaving[one].append(taken)
            entering[other].append(taken)
            leave_time(one, other, taken)
    for choices in (*leaving, *entering):
        formula.exactly_one(choices)

    for one, other in pairs:
        both_ways = ((one, other), (other, one))
        links = [arcs[way] for arcs in (forward, back) for way in both_ways if way in arcs]
        _share_a_worker(formula, variables, one, other, formula.any_of(links))
    in_use = {working: -1 for crew in variables.in_use for working in crew}
    formula.linear(dict.fromkeys(back.values(), 1) | in_use, least=0, most=0)

    # Implied, but it counts the walking of all workers together.
    ways = _times(forward, pairs.forward) | _times(back, pairs.returning)
    formula.within(ways, variables.workers, variables.cycle, spare=-sum(variables.duration))


def _may_be_next(variables: Variables, pairs: BlockPairs) -> np.ndarray:
    """A lone worker cannot skip a block that takes time and lies between two in precedence."""
    if variables.problem.places.max() > 1:
        return np.asarray(pairs.in_order)
    timed = variables.problem.duration > 0
    between = pairs.awaited[:, timed].astype(np.float32) @ pairs.awaited[timed].astype(np.float32)
    return np.asarray(pairs.in_order & (between == 0))


def _hinted_arcs(pairs: BlockPairs) -> tuple[set[tuple[int, int]], set[tuple[int, int]]]:
    """Those forward, and those back."""
    rounds: dict[tuple[int, int], list[int]] = {}
    for block in np.argsort(pairs.hinted_position).tolist():
        rounds.setdefault(pairs.hinted_seat[block], []).append(block)
    forward = {arc for blocks in rounds.values() for arc in pairwise(blocks)}
    return forward, {(blocks[-1], blocks[0]) for blocks in rounds.values()}


def _arcs(formula: Formula, possible: np.ndarray, hinted: set[tuple[int, int]]) -> Arcs:
    ways = ((one, other) for one, other in np.argwhere(possible).tolist())
    return {way: formula.flag(way in hinted) for way in ways}


def _times(arcs: Arcs, table: Ints) -> Terms:
    return {taken: int(table[way]) for way, taken in arcs.items() if table[way]}


def _share_a_worker(
    formula: Formula, variables: Variables, one: int, other: int, only_if: Literal
) -> None:
    station, numbered = variables.station, variables.numbered
    formula.linear({station[one]: 1, station[other]: -1}, least=0, most=0, only_if=only_if)
    if max(variables.places) > 1:
        for own, others in ((numbered[one], numbered[other]), (numbered[other], numbered[one])):
            for number, does in own.items():
                too = [others[number]] if number in others else []
                formula.at_least_one([~only_if, ~does, *too])
