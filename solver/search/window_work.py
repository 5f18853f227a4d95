"""Spreads annealing along a line, with more work for a window each time that it comes round."""

import numpy as np

from taktline.model.problem.windows import Window
from taktline.solver.search import tuning


class WindowWork:
    """Keeps count of each station's work, to choose the next window and its work."""

    def __init__(self, stations: int) -> None:
        self._per_block = np.zeros(stations)
        """The work per block that each station has been allotted."""

    def preference(self, urgent: np.ndarray) -> np.ndarray:
        """Each station's priority: urgent ones come first, then those with least work so far."""
        preference = -self._per_block
        preference[urgent] += self._per_block.max() + 1
        return preference

    def per_block(self, window: Window) -> float:
        """The work that each of the window's blocks has been allotted so far."""
        return float(self._per_block[window.stations].mean())

    def allot(self, window: Window, growth: float = tuning.WORK_GROWTH) -> float:
        """The work for the window's next annealing, which is added to its stations' count."""
        grown = growth * self.per_block(window)
        per_block = min(max(tuning.FIRST_WORK_PER_BLOCK, grown), tuning.MOST_WORK_PER_BLOCK)
        self._per_block[window.stations] += per_block
        return per_block * window.problem.blocks
