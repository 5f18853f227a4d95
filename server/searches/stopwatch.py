"""The time that a search has had. It stands still in the queue, and between workers."""

import threading
import time


class Stopwatch:
    """Adds up the seconds between each start and stop. Any thread may read it."""

    def __init__(self, spent: float = 0.0, whole: "Stopwatch | None" = None) -> None:
        """`whole` runs for as long as any of its parts does, as a study does with its cases."""
        # One tuple, so that another thread never reads half of a change.
        self._reading: tuple[float, float | None] = (spent, None)
        self._whole = whole
        self._running_parts: set[Stopwatch] = set()
        self._lock = threading.Lock()

    @property
    def spent(self) -> float:
        """The seconds so far, with those of the current run."""
        before, since = self._reading
        return before if since is None else before + time.monotonic() - since

    @property
    def is_running(self) -> bool:
        """Whether the stopwatch has been started and not stopped since."""
        return self._reading[1] is not None

    def start(self) -> None:
        """Goes on counting from the seconds spent."""
        self._set(is_running=True)

    def stop(self) -> None:
        """Stops counting, and keeps the seconds spent."""
        self._set(is_running=False)

    def _set(self, is_running: bool) -> None:
        self._reading = (self.spent, time.monotonic() if is_running else None)
        if self._whole:
            self._whole._follow(self)

    def _follow(self, part: "Stopwatch") -> None:
        with self._lock:
            self._running_parts = {each for each in (part, *self._running_parts) if each.is_running}
            self._set(is_running=bool(self._running_parts))
