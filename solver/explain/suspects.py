"""The blocks behind a proof that there is no balance. The search for a conflict starts there."""

from collections.abc import Iterable

import numpy as np

from taktline.model.problem import Problem, leaders
from taktline.model.problem.lists import Ints
from taktline.model.problem.reshaping import mirrored


def with_causes(problem: Problem, blocks: Iterable[int]) -> list[int]:
    """The blocks, and those that leave them no more than their ranges."""
    final = problem.blocks - 1
    own = [int(block) for block in blocks]
    hurrying = with_delayers(mirrored(problem), [final - block for block in own])
    return sorted({*with_delayers(problem, own), *(final - block for block in hurrying)})


def with_delayers(problem: Problem, blocks: Iterable[int]) -> list[int]:
    """The blocks, and those that keep them from an earlier station than their first."""
    leader = leaders(problem.same_station, problem.blocks)
    found: set[int] = set()
    pending = list(blocks)
    while pending:
        if (block := pending.pop()) in found:
            continue
        group = np.arange(*np.searchsorted(leader, [leader[block], leader[block] + 1]))
        found.update(group.tolist())
        pending += _latest_predecessors(problem, group).tolist()
    return sorted(found)


def _latest_predecessors(problem: Problem, group: Ints) -> Ints:
    """The predecessors that hold a group back most. None do if its own sites hold it further."""
    before = problem.predecessors.take(group).items
    before = before[before < group[0]]
    own_earliest = problem.sites.take(group[:1]).items[:1].sum()
    first = problem.first[before]
    return np.asarray(before[first == first.max(initial=own_earliest)], np.int64)
