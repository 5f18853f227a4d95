"""Shares the threads out among the engines, a turn at a time."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from random import Random
from threading import Lock

from taktline.model.budget import Budget
from taktline.solver.search import tuning
from taktline.v1.solution_pb2 import Engine


class SearchEngine:
    """One method of search, to which the scheduler gives turns."""

    is_exclusive = False
    """Whether only one thread at a time can have a turn of the engine."""
    start_after = 0.0
    """The work that the other engines get to do before this one's first turn."""

    def share(self) -> float:
        """The engine's present weight in the sharing of work, or 0 if it has nothing to try."""
        raise NotImplementedError

    def turn(self, random: Random, budget: Budget) -> bool:
        """Searches for a while, and says whether that helped. The budget counts all its turns."""
        raise NotImplementedError


class NamedEngine(SearchEngine):
    """An engine of the search for fewer workers, which a request switches on by its name."""

    name: Engine.ValueType


@dataclass
class EngineUsage:
    """The scheduler's account of one engine."""

    engine: SearchEngine
    budget: Budget
    turns: int = 0
    gains: int = 0
    """The number of turns that helped."""
    running: int = 0
    boost: float = 1.0
    counted_work: float = 0.0
    """The part of the budget's work that `weighted_work` includes."""
    weighted_work: float = 0.0
    """The engine's work so far, each piece divided by the share that it had at the time."""
    share: float = 0.0
    """The engine's share when it was last asked."""


class EngineScheduler:
    """Gives each turn to the engine that has had least work for its share.

    An engine's share is boosted for a while after a turn that made progress.
    """

    def __init__(self, engines: Sequence[SearchEngine], budget: Budget) -> None:
        self._failed = False
        self._budget = budget.part(lambda: self._failed)
        self.usages = [EngineUsage(engine, self._budget.part()) for engine in engines]
        self._reached = 0.0
        """The most weighted work at which any engine has been given a turn."""
        self._lock = Lock()

    def run_on(self, threads: int, seed: int) -> None:
        """Runs turns on so many threads until they all end. Raises what any thread raised."""

        def run_thread(thread: int) -> None:
            try:
                self.run(Random(f"{seed} {thread}"))
            except BaseException:
                self._failed = True
                raise

        with ThreadPoolExecutor(threads, "taktline") as pool:
            list(pool.map(run_thread, range(threads)))

    def run(self, random: Random) -> None:
        """Takes turns on the calling thread, until the budget ends or no engine has a share."""
        while not self._budget.stopped() and (usage := self._next()):
            improved = usage.engine.turn(random, usage.budget)
            usage.budget.spend(tuning.TURN_WORK)
            with self._lock:
                self._count_work(usage)
                usage.running -= 1
                usage.turns += 1
                usage.gains += improved
                if improved:
                    usage.boost = tuning.SUCCESS_BOOST

    def _count_work(self, usage: EngineUsage) -> None:
        work = usage.budget.work - usage.counted_work
        usage.counted_work += work
        share, lead = usage.engine.share(), usage.weighted_work - self._reached
        if share > usage.share > 0 and lead > 0:
            # One turn at a small share must not keep it waiting, now that it is wanted.
            usage.weighted_work -= lead * (1 - usage.share / share)
        usage.share = share
        if work and share:
            usage.weighted_work += work / (share * usage.boost)
            halvings = work / self._budget.work / tuning.BOOST_HALF_LIFE
            usage.boost = max(1.0, usage.boost / 2**halvings)

    def _next(self) -> EngineUsage | None:
        with self._lock:
            available = []
            for usage in self.usages:
                self._count_work(usage)
                if usage.share and not (usage.running and usage.engine.is_exclusive):
                    available.append(usage)
            if not available:
                return None
            due = [each for each in available if each.engine.start_after <= self._budget.work]
            chosen = min(due or available, key=lambda each: (each.weighted_work, each.running))
            chosen.running += 1
            self._reached = max(self._reached, chosen.weighted_work)
            return chosen
