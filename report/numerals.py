"""Writes numbers as a reader wants them: with few digits, and round on an axis."""

import math

from taktline.model.weights import TICKS
from taktline.model.wording import amount

SIGNIFICANT_DIGITS = 4
"""Times have the precision of this many digits of the cycle: hundredths, for a cycle of 60 s."""


class Numerals:
    """Writes ticks to the precision that suits amounts the size of `reference`."""

    def __init__(self, reference: int, unit: str = "", digits: int = SIGNIFICANT_DIGITS) -> None:
        self.grain: int = min(TICKS, 10 ** max(0, len(str(reference)) - digits))
        self.unit = unit

    def __call__(self, ticks: int) -> str:
        rounded = (abs(ticks) + self.grain // 2) // self.grain * self.grain
        # What is very small must not pass for nothing.
        return ("-" if ticks < 0 else "") + amount(rounded or abs(ticks))

    def with_unit(self, ticks: int) -> str:
        """The rounded amount and its unit."""
        return f"{self(ticks)} {self.unit}".rstrip()

    def exactly(self, ticks: int) -> str:
        """The amount with all its digits, and its unit."""
        return f"{amount(ticks)} {self.unit}".rstrip()


def counted(count: int, noun: str) -> str:
    """A count with its noun, such as "1 task" or "1,200 tasks"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def round_values(low: int, high: int, most: int) -> range:
    """The values for an axis, in at most `most` steps of 1, 2 or 5 times a power of ten."""
    least = max(1, math.ceil((high - low) / most))
    power: int = 10 ** (len(str(least)) - 1)
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return range(-(-low // step) * step, high + 1, step)
