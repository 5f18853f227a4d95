"""Spreads annealing along a line, with more work for a window each time that it comes round."""

from random import Random

import numpy as np

from taktline.model.problem.windows import Window

FIRST_WORK_PER_BLOCK = 6e-5
GROWTH = 0.5
"""Each annealing of a window takes this part of the work that its stations have had so far."""


class WindowWork:
    def __init__(self, stations: int) -> None:
        self._had = np.zeros(stations)
        """For each station, the work per block that it has had."""

    def preference(self, urgent: np.ndarray) -> np.ndarray:
        """Highest for the urgent stations, and then for those that have had least."""
        preference = -self._had
        preference[urgent] += self._had.max() + 1
        return preference

    def pay(self, window: Window) -> float:
        """The work that the window is due."""
        per_block = max(FIRST_WORK_PER_BLOCK, GROWTH * float(self._had[window.stations].mean()))
        self._had[window.stations] += per_block
        return per_block * window.problem.blocks


def between(least: float, most: float, random: Random) -> float:
    """Each order of magnitude is as likely as any other."""
    return float(least * (most / least) ** random.random())
