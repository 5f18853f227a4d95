"""What rounds add to a worker's load at the least. The start times imply it, but only late."""

from collections import defaultdict
from itertools import combinations, pairwise, permutations
from math import comb

import numpy as np

from taktline.exact.cpsat import tuning
from taktline.exact.cpsat.formula import Formula, Literal, Terms
from taktline.exact.cpsat.rounds.pairs import BlockPairs
from taktline.exact.cpsat.variables import Variables
from taktline.model.problem.transition_times import FORWARD, RETURNING


def limit_loads(formula: Formula, variables: Variables, pairs: BlockPairs) -> None:
    """Each worker has room for their blocks, and for the least that getting to them takes."""
    _least_ways(formula, variables, pairs)
    _least_rounds(formula, variables, pairs)


def _least_ways(formula: Formula, variables: Variables, pairs: BlockPairs) -> None:
    """Some way leads into each block, and some way out of it."""
    alone = np.eye(variables.problem.blocks, dtype=bool)
    ways = np.minimum(
        np.where(pairs.in_order, pairs.direct[FORWARD], variables.longest),
        np.where(pairs.in_order.T | alone, pairs.direct[RETURNING], variables.longest),
    )
    for least in (ways.min(axis=0), ways.min(axis=1)):
        if least.any():
            sizes = (variables.problem.duration + least).tolist()
            for blocks, count in variables.seats():
                load = {does: sizes[block] for block, does in blocks.items()}
                formula.within(load, count, variables.cycle)


def _least_rounds(formula: Formula, variables: Variables, pairs: BlockPairs) -> None:
    """A worker's spare time holds a walk through all the zones that their blocks begin or end in.

    The spare time of all is known, so what one must walk also fills the others' loads.
    """
    quickest = pairs.times.quickest(variables.problem.duration)
    walks, entries, exits = quickest.walks[0], quickest.entry_zone, quickest.exit_zone
    rounds = _shortest_rounds(walks.tolist())
    # A part of the round lies inside the blocks, and must not count twice.
    work = (variables.problem.duration - walks[entries, exits]).tolist()
    ends = [{*both} for both in zip(entries.tolist(), exits.tolist(), strict=True)]
    spare_of_all: Terms = {}
    for blocks, count in variables.seats():
        in_zone: dict[int, list[Literal]] = defaultdict(list)
        for block, does in blocks.items():
            for zone in ends[block]:
                in_zone[zone].append(does)
        visits = {zone: formula.any_of(flags) for zone, flags in in_zone.items()}
        left = {flag: variables.cycle * people for flag, people in count.items()}
        for block, does in blocks.items():
            left[does] = left.get(does, 0) - work[block]
        spare = formula.integer(0, variables.longest, formula.hinted_sum(left))
        formula.equal(spare, left)
        spare_of_all[spare] = 1
        for zones, time in rounds.items():
            if all(zone in visits for zone in zones):
                formula.linear({spare: 1}, least=time, only_if=[visits[zone] for zone in zones])
    formula.within(spare_of_all, variables.workers, variables.cycle, spare=-sum(work))


def _shortest_rounds(walks: list[list[int]]) -> dict[tuple[int, ...], int]:
    """The shortest round of each small set of zones, unless a part of the set takes as long."""
    known: dict[tuple[int, ...], int] = defaultdict(int)
    longer = {}
    for size in range(2, tuning.MOST_ZONES_IN_A_SET + 1):
        if comb(len(walks), size) > tuning.MOST_ZONE_SETS:
            break
        for zones in combinations(range(len(walks)), size):
            known[zones] = min(
                sum(walks[one][other] for one, other in pairwise([zones[0], *rest, zones[0]]))
                for rest in permutations(zones[1:])
            )
            if known[zones] > max(known[part] for part in combinations(zones, size - 1)):
                longer[zones] = known[zones]
    return longer
