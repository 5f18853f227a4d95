"""How long a search may go on."""

from collections.abc import Callable
from math import inf
from time import monotonic


class Budget:
    """Time and work to spend, and a way to be told to stop.

    Engines count their own work, in units of roughly a second of one core. They steer by work and
    not by the clock, so that without a deadline a search takes the same course on every run.
    """

    def __init__(
        self,
        deadline: float = inf,
        work_limit: float = inf,
        interrupted: Callable[[], bool] = lambda: False,
        whole: "Budget | None" = None,
    ) -> None:
        self.deadline = deadline
        """On the clock of `time.monotonic`."""
        self.work_limit = work_limit
        self.work = 0.0
        self.moves = 0
        """Those that annealing has weighed."""
        self._interrupted = interrupted
        self._whole = whole

    def part(self, interrupted: Callable[[], bool] = lambda: False) -> "Budget":
        """A budget that draws on this one, keeps its own count, and may be stopped by itself."""
        return Budget(interrupted=interrupted, whole=self)

    def spend(self, work: float, moves: int = 0) -> None:
        self.work += work
        self.moves += moves
        if self._whole:
            self._whole.spend(work, moves)

    def left(self) -> float:
        """The seconds or the work that remain, whichever is less."""
        left = min(self.deadline - monotonic(), self.work_limit - self.work)
        return min(left, self._whole.left()) if self._whole else left

    def stopped(self) -> bool:
        if self._whole and self._whole.stopped():
            return True
        return self._interrupted() or self.work >= self.work_limit or monotonic() >= self.deadline
