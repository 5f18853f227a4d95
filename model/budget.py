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
        reserve: Callable[[], float] = lambda: 0.0,
    ) -> None:
        self.deadline = deadline
        """The moment at which the time ends, on the clock of `time.monotonic`."""
        self.work_limit = work_limit
        self.work = 0.0
        self.moves = 0
        """The number of moves that annealing has weighed."""
        self._interrupted = interrupted
        self._whole = whole
        self._reserve = reserve

    def part(self, interrupted: Callable[[], bool] = lambda: False) -> "Budget":
        """A budget that draws on this one, keeps its own count, and may be stopped by itself."""
        return Budget(interrupted=interrupted, whole=self)

    def at_most(self, work: float) -> "Budget":
        """A part that also ends after so much work."""
        return Budget(work_limit=work, whole=self)

    def sparing(self, share: float, when: Callable[[], bool] = lambda: True) -> "Budget":
        """A part that leaves this share of what remains now, for as long as `when` holds."""
        reserve = share * self.left() if share else 0.0
        return Budget(whole=self, reserve=lambda: reserve if reserve < inf and when() else 0.0)

    def spend(self, work: float, moves: int = 0) -> None:
        """Counts work here, and in every budget that this one draws on."""
        self.work += work
        self.moves += moves
        if self._whole:
            self._whole.spend(work, moves)

    def left(self) -> float:
        """The seconds or the work that remain, whichever is less."""
        left = min(self.deadline - monotonic(), self.work_limit - self.work)
        return min(left, self._whole.left() - self._reserve()) if self._whole else left

    def work_left(self, threads: int) -> float:
        """The work that so many threads can still do."""
        left = min((self.deadline - monotonic()) * threads, self.work_limit - self.work)
        if not self._whole:
            return left
        spared = self._reserve() / max(self._whole.left(), 1e-9)
        return min(left, self._whole.work_left(threads) * max(0.0, 1 - spared))

    def stopped(self) -> bool:
        """Whether the time or the work is used up, or the search was told to stop."""
        if self._whole and (self._whole.stopped() or (self._reserve() and self.left() <= 0)):
            return True
        return self._interrupted() or self.work >= self.work_limit or monotonic() >= self.deadline
