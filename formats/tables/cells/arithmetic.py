"""Arithmetic among the figures of a table, which holds in any language.

A column is a list with a figure for each row, and 0 for a row that has none.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from statistics import median

Figures = Sequence[float]

DRIFT = 0.005
"""The share by which a result may be off, since its terms are shown with fewer digits."""
ROUGHEST = 0.06
"""The most that rounding is taken to change a figure by. Beyond it, small counts match anything."""
ROWS_PER_SLIP = 6
"""A formula still holds if one row in so many has been typed over."""


def rounding(figures: Figures) -> float:
    """Half of the last digit that the figures are given to."""
    digits = (n for n in range(6) if all(abs(round(each, n) - each) < 1e-9 for each in figures))
    return 0.5 * 0.1 ** next(digits, 6)


def agree(figures: Figures, expected: Figures, slack: float) -> bool:
    """Whether the figures are as expected, but for a rounding by `slack` and a rare slip."""
    pairs = [pair for pair in zip(figures, expected, strict=True) if all(pair)]
    slips = sum(abs(a - b) > DRIFT * a + min(slack, ROUGHEST * a) + 1e-9 for a, b in pairs)
    return len(pairs) > 1 and slips <= len(pairs) // ROWS_PER_SLIP


def multiple(figures: Figures, base: Figures, slack: float) -> float | None:
    """The factor by which the figures are a fixed multiple of the base, if they are one."""
    pairs = [pair for pair in zip(figures, base, strict=True) if all(pair)]
    factor = median(a / b for a, b in pairs) if len({b for _, b in pairs}) > 2 else None
    return factor if factor and agree(figures, [factor * b for b in base], 2 * slack) else None


def is_constant(figures: Figures) -> bool:
    """Whether several rows have a figure, and all have the same."""
    filled = list(filter(None, figures))
    return len(filled) > 1 and len(set(filled)) == 1


def sum_rows(
    figures: Figures, may_be_sum: Callable[[int], bool] = lambda _: True
) -> dict[int, range]:
    """The rows that hold the sum of two or more neighbours, each with the rows that it spans.

    A sum stands below its terms or above them, and spans the whole list or a section of it. Small
    numbers add up by chance, so the caller weighs how many terms there are and what else is odd.
    A row for which `may_be_sum` is false is always a term.
    """
    slack, last = rounding(figures), len(figures) - 1
    below = dict(_sums_below(figures, slack, may_be_sum))
    above = {
        last - row: range(last - span[-1], last - span[0] + 1)
        for row, span in _sums_below(figures[::-1], slack, lambda row: may_be_sum(last - row))
    }
    return below | above if 0 in above and last not in below else above | below


def _sums_below(
    figures: Figures, slack: float, may_be_sum: Callable[[int], bool]
) -> Iterator[tuple[int, range]]:
    start, section, whole, terms = 0, 0.0, 0.0, 0
    for row, figure in enumerate(figures):
        # Whole numbers are taken to be exact, or any three would be close to some fourth.
        off = min(slack * math.sqrt(row + 1), 0.02 * figure) if slack < 0.5 else 0
        off = max(off, DRIFT * figure)
        if start and figure and abs(figure - whole) <= off and may_be_sum(row):
            yield row, range(row)
        elif terms > 1 and abs(figure - section) <= off and may_be_sum(row):
            yield row, range(start, row)
        else:
            section, whole, terms = section + figure, whole + figure, terms + bool(figure)
            continue
        start, section, terms = row + 1, 0, 0
