"""Tells when a search has stopped making progress."""

from collections.abc import Callable

from taktline.solver.search import tuning


class Stall:
    """A stopping criterion: the rank is down to the floor, or has stood still for too long.

    Too long is `stall_work`, and as much work again as it took to get that far.
    """

    def __init__(
        self, rank: list[float], floor: list[float], stall_work: Callable[[], float]
    ) -> None:
        self.is_reached = rank <= floor
        self._rank = rank
        self._floor = floor
        self._stall_work = stall_work
        self._last_gain = 0.0

    def note(self, rank: list[float], work: float) -> None:
        """Records the rank after so much work in all, and updates `is_reached`."""
        pairs = zip(rank, self._rank, strict=True)
        if any(new < old - tuning.LEAST_PROGRESS * abs(old) for new, old in pairs):
            self._rank, self._last_gain = rank, work
        self.is_reached = rank <= self._floor or work > 2 * self._last_gain + self._stall_work()
