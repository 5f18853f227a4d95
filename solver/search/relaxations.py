"""Small sets of blocks that may be impossible to place, even with the line to themselves."""

from collections.abc import Iterator

import numpy as np

from taktline.model.problem import Problem, leaders
from taktline.model.problem.lists import Ints
from taktline.model.problem.ranges import FEW_CHOICES, choices, options
from taktline.model.problem.reshaping import restricted
from taktline.solver.search import tuning


class Relaxations:
    """Chooses subsets of a problem's blocks. If `can_place` refuses one, there is no plan."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._choices = choices(problem)
        self._leader = leaders(problem.same_station, problem.blocks)
        self._groups = [
            (groups, groups.inverse(problem.blocks))
            for groups in (
                problem.same_station,
                problem.different_stations,
                problem.different_workers,
            )
        ]

    def around(self, blocks: Ints) -> Iterator[Ints]:
        """Each group that some of these blocks are in, then ever more of those with few choices."""
        for groups, groups_of in self._groups:
            for group in groups.take(np.unique(groups_of.take(blocks).items)).rows():
                yield np.flatnonzero(np.isin(self._leader, self._leader[group]))
        if self._problem.open_ended:  # There, only a group can lack room.
            return
        for most in FEW_CHOICES:
            few = self._choices <= most
            if (seeds := blocks[few[blocks]]).size:
                yield self._linked(seeds, few)
                yield self._competing(seeds, few)

    def _linked(self, seeds: Ints, few: np.ndarray) -> Ints:
        """The seeds, and the nearest blocks with few choices that a rule ties to them."""
        problem, found, frontier = self._problem, seeds, seeds
        while frontier.size and len(found) < tuning.MOST_LINKED_BLOCKS:
            tied = np.concatenate(
                [problem.predecessors.take(frontier).items, problem.successors.take(frontier).items]
                + [groups.take(of.take(frontier).items).items for groups, of in self._groups]
            )
            frontier = np.setdiff1d(tied[few[tied]], found)
            found = np.union1d(found, frontier)
        return found

    def _competing(self, seeds: Ints, few: np.ndarray) -> Ints:
        """The blocks with few choices that cannot leave the stations which the seeds may use."""
        problem = self._problem
        near = (problem.first >= problem.first[seeds].min()) & (
            problem.last <= problem.last[seeds].max()
        )
        blocks = np.flatnonzero(few & near)
        allowed = options(restricted(problem, blocks, range(problem.stations)))
        elsewhere = ~allowed[np.isin(blocks, seeds)].any(axis=0)
        return np.asarray(blocks[~allowed[:, elsewhere].any(axis=1)])
