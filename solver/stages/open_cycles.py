"""The cycles that the search for the shortest has not yet ruled out."""

from bisect import bisect_right
from operator import attrgetter

from taktline.solver.search.incumbent import Incumbent


class OpenCycles:
    """What is left of each stretch. It keeps the incumbent's bound at the first open cycle."""

    def __init__(self, stretches: list[range], incumbent: Incumbent) -> None:
        above = (range(max(each.start, incumbent.cycle_bound), each.stop) for each in stretches)
        self.left = list(filter(None, above))
        self._incumbent = incumbent
        self._past_all = stretches[-1].stop
        self._set_bound()

    def at_most(self, cycle: int) -> int:
        """The longest open cycle up to this one, which must not be below the bound."""
        return min(cycle, self.left[self._position(cycle)][-1])

    def longest_below(self, cycle: int) -> list[int]:
        """The longest open cycle of each stretch that ends before this cycle."""
        return [stretch[-1] for stretch in self.left if stretch.stop < cycle]

    def rule_out(self, cycle: int) -> None:
        """Takes an open cycle that has no balance. Nor has any shorter one of its stretch."""
        position = self._position(cycle)
        rest = range(cycle + 1, self.left[position].stop)
        self.left[position : position + 1] = [rest] if rest else []
        self._set_bound()

    def _position(self, cycle: int) -> int:
        return bisect_right(self.left, cycle, key=attrgetter("start")) - 1

    def _set_bound(self) -> None:
        self._incumbent.cycle_bound = self.left[0].start if self.left else self._past_all
