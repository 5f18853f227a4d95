"""The deviations of tasks' times, and the safety margin that they call for, exactly in ticks."""

from collections.abc import Iterable
from fractions import Fraction
from math import ceil, isqrt
from typing import NamedTuple

FOLLOWS_TIME = -1
"""The given deviation of a task that has none, and so varies by the line's share of its time."""


class Margins(NamedTuple):
    """How much a line's times vary, and how many deviations its workers keep as a margin."""

    safety: Fraction
    variation: Fraction
    given: list[int]
    """Each task's weighted deviation, or `FOLLOWS_TIME`."""

    def deviation(self, row: int, time: int) -> int:
        """The deviation of a task that takes so long."""
        given = self.given[row]
        return round(time * self.variation) if given == FOLLOWS_TIME else given

    def square(self, deviations: Iterable[int]) -> Fraction:
        """The square of the margin for tasks with these deviations, before it is rounded."""
        return self.safety**2 * sum(each**2 for each in deviations)

    def of(self, deviations: Iterable[int]) -> int:
        """The margin of a worker whose tasks have these deviations."""
        return root_above(ceil(self.square(deviations)))


def unit_of_squares(total: Fraction) -> int:
    """The ticks in a unit of the margins that keeps this total of squares within 64 bits.

    It leaves room for CP-SAT, which adds up those of all workers.
    """
    unit = 1
    while total > 2**55 * unit**2:
        unit *= 10
    return unit


def root_above(square: int) -> int:
    """The square root, rounded up."""
    return square and isqrt(square - 1) + 1
