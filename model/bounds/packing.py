"""Lower bounds on the bins that items need, when nothing but their sizes counts."""

import numpy as np

from taktline.model.problem.lists import Ints

FINEST_ROUNDING = 20
"""Rounding sizes to finer shares of a bin than this gains next to nothing."""


def fewest_bins(sizes: Ints, capacity: int) -> int:
    """Fekete and Schepers' family of bounds, which includes Martello and Toth's second.

    Each one changes the sizes so that whatever fitted into a bin still does, and adds them up. An
    item that leaves no room for one of some threshold size counts as a whole bin, those below the
    threshold count as nothing, and the rest count as they are, or rounded to shares of a bin.
    """
    if not sizes.size:
        return 0
    size, count = np.unique(sizes, return_counts=True)
    thresholds = np.concatenate(([0], size[2 * size <= capacity]))
    small = np.searchsorted(size, thresholds)
    large = np.searchsorted(size, capacity - thresholds, side="right")
    whole_bins = len(sizes) - np.concatenate(([0], np.cumsum(count)))[large]

    def bins(value: Ints, per_bin: int) -> int:
        total = np.concatenate(([0], np.cumsum(value * count)))
        return int((whole_bins - (total[small] - total[large]) // per_bin).max())

    best = max(1, bins(size, capacity))
    for shares in range(1, FINEST_ROUNDING + 1):
        best = max(best, bins(rounded(size, capacity, shares), shares * (shares + 1)))
    return best


def rounded(sizes: Ints, capacity: int, shares: int) -> Ints:
    """Sizes rounded to shares of a bin, on a scale where a bin holds `shares * (shares + 1)`."""
    parts, rest = np.divmod(sizes * (shares + 1), capacity)
    return parts * np.where(rest == 0, shares, shares + 1)
