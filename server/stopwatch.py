"""The time that a search has had. It stands still in the queue, and between workers."""

import time


class Stopwatch:
    def __init__(self, spent: float = 0.0) -> None:
        # One tuple, so that another thread never reads half of a change.
        self._reading: tuple[float, float | None] = (spent, None)

    @property
    def spent(self) -> float:
        before, since = self._reading
        return before if since is None else before + time.monotonic() - since

    @property
    def is_running(self) -> bool:
        return self._reading[1] is not None

    def start(self) -> None:
        self._reading = (self.spent, time.monotonic())

    def stop(self) -> None:
        self._reading = (self.spent, None)
