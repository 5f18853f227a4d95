"""Arithmetic among the figures of a table, which holds in any language.

A column is a list with a figure for each row, and 0 for a row that has none.
"""

import math
from collections.abc import Callable, Container, Iterator, Sequence
from itertools import pairwise
from statistics import median

Figures = Sequence[float]

DRIFT = 0.005
"""This is the share by which a result may be off, since its terms are shown with fewer digits."""
ROUGHEST = 0.06
"""Rounding changes a figure by at most this share. Beyond it, small counts match anything."""
ROWS_PER_SLIP = 6
"""A formula still holds if one row in so many has been typed over."""
MOST_ALLOWANCE = 1.4
"""A standard time is at most so many times the rated time."""
READINGS_SPREAD = 0.25
"""Most readings of a time are within this share of their median."""


def rounding(figures: Figures) -> float:
    """Half of the last digit that the figures are given to."""
    values = set(figures)
    digits = (n for n in range(6) if all(abs(round(each, n) - each) < 1e-9 for each in values))
    return 0.5 * 0.1 ** next(digits, 6)


def agree(figures: Figures, expected: Figures, slack: float) -> bool:
    """Whether the figures are as expected, but for a rounding by `slack` and a rare slip."""
    pairs = [pair for pair in zip(figures, expected, strict=True) if all(pair)]
    slips = sum(abs(a - b) > DRIFT * a + min(slack, ROUGHEST * a) + 1e-9 for a, b in pairs)
    return len(pairs) > 1 and slips <= len(pairs) // ROWS_PER_SLIP


def is_copy(figures: Figures, exact: Figures) -> bool:
    """Whether several rows have a figure, and each is the exact one but for its rounding."""
    slack, pairs = rounding(figures), zip(figures, exact, strict=True)
    slack *= slack < 0.5 or rounding(exact) < 0.5
    is_close = all(abs(a - b) <= slack + DRIFT * a + 1e-9 for a, b in pairs)
    return is_close and sum(map(bool, figures)) > 1


def is_share(figures: Figures, base: Figures) -> bool:
    """Whether the figures vary, and are a fixed multiple of the base but for their rounding."""
    pairs = [(a, b) for a, b in zip(figures, base, strict=True) if a]
    if len({*pairs}) < 2 or not all(b for _, b in pairs) or 2 * len(pairs) <= len(base):
        return False
    factor, slack = sum(figures) / sum(b for _, b in pairs), 1.5 * rounding(figures)
    is_close = all(abs(a - factor * b) <= min(slack, a / 2) + DRIFT * a for a, b in pairs)
    return is_close and len({*figures} - {0}) > 1


def is_product(figures: Figures, product: Figures) -> bool:
    """Whether the figures are the product, perhaps with an allowance or in another unit."""
    ratios = [a / b for a, b in zip(figures, product, strict=True) if a and b]
    factor = median(ratios) if len(ratios) > 2 else 1
    is_likely = any(0.99 <= factor * unit <= MOST_ALLOWANCE for unit in (1, 60, 1 / 60))
    return is_likely and agree(figures, [factor * each for each in product], rounding(figures))


def is_running_sum(figures: Figures, base: Figures) -> bool:
    """Whether each figure is the one before it plus the base, as start and end times are."""
    steps = [after - before for before, after in pairwise(figures)]
    slack = 2 * rounding(figures) % 1
    return any(agree(steps, each, slack) for each in (base[1:], base[:-1]))


def are_starts(figures: Figures, ends: Figures) -> bool:
    """Whether the figures begin at 0, and most of the others are the end of some row."""
    return not figures[0] and 2 * len({*figures} & {*ends}) >= len({*figures})


def are_counts(figures: Figures) -> bool:
    """Whether the figures are small whole numbers with a 1 among them, as counts of parts are."""
    return 1 in figures and median(figures) <= 3 and not any(each % 1 for each in figures)


def are_alike(columns: Sequence[Figures]) -> bool:
    """Whether most figures are near the middle one of their row, as a stopwatch's readings are."""
    rows = [filled for row in zip(*columns, strict=True) if len(filled := [*filter(None, row)]) > 1]
    near = [abs(each / median(row) - 1) <= READINGS_SPREAD for row in rows for each in row]
    return len(rows) > 1 and sum(near) >= 0.75 * len(near)


def are_complements(one: Figures, other: Figures) -> bool:
    """Whether they add up to the same in several rows, as work and idle time do."""
    return len(one) > 1 and len({round(a + b, 6) for a, b in zip(one, other, strict=True)}) == 1


def may_be_takt(figures: Figures, times: Figures) -> bool:
    """Whether the figures are all the same, and the times vary and mostly fit into them."""
    varies = len({*times}) > 2 and not are_counts(times)
    return varies and len({*figures}) == 1 and figures[0] / 20 < median(times) <= figures[0]


def may_be_work(figures: Figures, times: Figures) -> bool:
    """Whether the times look like the idle time, the deviation or the stations' sums of figures."""
    shorter = sum(time < figure for figure, time in zip(figures, times, strict=True))
    are_sums = 2 * len({*times}) <= len(times) < 2 * len({*figures})
    has_gaps = 0 in times and 0 not in figures
    return shorter == len(times) or are_sums or has_gaps or are_complements(figures, times)


def sum_rows(
    figures: Figures,
    may_be_sum: Callable[[int], bool] = lambda _: True,
    totals: Container[int] = (),
) -> dict[int, range]:
    """The rows that hold the sum of two or more neighbours, each with the rows that it spans.

    A sum stands below its terms or above them, and spans the whole list or a section of it. Small
    numbers add up by chance, so the caller weighs how many terms there are and what else is odd.
    A row for which `may_be_sum` is false is always a term. The `totals` need one term only.
    """
    slack, last = rounding(figures), len(figures) - 1
    below = dict(_sums_below(figures, slack, may_be_sum, totals))
    above = {
        last - row: range(last - span[-1], last - span[0] + 1)
        for row, span in _sums_below(figures[::-1], slack, lambda row: may_be_sum(last - row))
    }
    return below | above if 0 in above and last not in below else above | below


def _sums_below(
    figures: Figures, slack: float, may_be_sum: Callable[[int], bool], totals: Container[int] = ()
) -> Iterator[tuple[int, range]]:
    start, section, whole, terms = 0, 0.0, 0.0, 0
    for row, figure in enumerate(figures):
        # Whole numbers are taken to be exact, or any three would be close to some fourth.
        off = min(slack * math.sqrt(row), 0.02 * figure) if slack < 0.5 else 0
        off = max(off, DRIFT * figure)
        if start and figure and abs(figure - whole) <= off and may_be_sum(row):
            yield row, range(row)
        elif terms > (row not in totals) and abs(figure - section) <= off and may_be_sum(row):
            yield row, range(start, row)
        else:
            section, whole, terms = section + figure, whole + figure, terms + bool(figure)
            continue
        start, section, terms = row + 1, 0, 0
