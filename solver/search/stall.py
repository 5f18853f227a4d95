"""Tells when a search has stopped paying."""

from collections.abc import Callable

WORTHWHILE = 0.002
"""A figure must fall by this share of itself to count as progress."""


class Stall:
    """It has come once the rank is down to the floor, or has stood still for too long.

    Too long is `patience` in work, and as much again as it took to get that far.
    """

    def __init__(
        self, rank: list[float], floor: list[float], patience: Callable[[], float]
    ) -> None:
        self.has_come = rank <= floor
        self._rank = rank
        self._floor = floor
        self._patience = patience
        self._last_gain = 0.0

    def note(self, rank: list[float], work: float) -> None:
        pairs = zip(rank, self._rank, strict=True)
        if any(new < old - WORTHWHILE * abs(old) for new, old in pairs):
            self._rank, self._last_gain = rank, work
        self.has_come = rank <= self._floor or work > 2 * self._last_gain + self._patience()
