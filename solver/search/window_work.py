"""Spreads annealing along a line, with more work for a window each time that it comes round."""

import numpy as np

from taktline.model.problem.windows import Window
from taktline.solver.search import tuning


class WindowWork:
    """Keeps count of each station's work, to choose the next window and its work."""

    def __init__(self, stations: int) -> None:
        self._per_block = np.zeros(stations)
        """For each station, the work per block that it has had."""

    def preference(self, urgent: np.ndarray) -> np.ndarray:
        """For each station, a priority: urgent ones first, then those with least work so far."""
        preference = -self._per_block
        preference[urgent] += self._per_block.max() + 1
        return preference

    def allot(self, window: Window) -> float:
        """The work for the window's next annealing, which is added to its stations' count."""
        per_block = max(
            tuning.FIRST_WORK_PER_BLOCK,
            tuning.WORK_GROWTH * float(self._per_block[window.stations].mean()),
        )
        self._per_block[window.stations] += per_block
        return per_block * window.problem.blocks
