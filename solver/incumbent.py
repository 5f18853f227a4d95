"""The best valid plan and the best bound so far, shared by all threads."""

from threading import Lock
from time import monotonic
from typing import NamedTuple

from taktline.model.problem import Plan
from taktline.v1.solution_pb2 import Engine


class Find(NamedTuple):
    plan: Plan
    workers: int
    engine: Engine.ValueType
    moment: float
    """On the clock of `time.monotonic`."""


class Incumbent:
    def __init__(self, bound: int, most: int) -> None:
        self.best: Find | None = None
        self.bound = bound
        self._most = most
        self._lock = Lock()

    @property
    def to_beat(self) -> int:
        """A plan is news if it has fewer workers than this."""
        return self.best.workers if self.best else self._most + 1

    @property
    def gap(self) -> int:
        return self.to_beat - self.bound

    def is_settled(self) -> bool:
        """Whether the best plan is proven optimal or, if there is none, the line infeasible."""
        return self.gap <= 0

    def offer(self, plan: Plan, engine: Engine.ValueType) -> None:
        workers = plan.workers
        with self._lock:
            if workers < self.to_beat:
                self.best = Find(plan, workers, engine, monotonic())

    def prove(self, bound: int) -> None:
        """Takes note that no plan has fewer workers."""
        with self._lock:
            self.bound = max(self.bound, bound)
