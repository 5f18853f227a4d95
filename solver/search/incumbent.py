"""The best valid plan and the best bound so far, shared by all threads."""

from collections.abc import Iterable
from threading import Lock
from time import monotonic
from typing import NamedTuple

from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.problem import Plan
from taktline.v1.solution_pb2 import Engine


class Rank(NamedTuple):
    """Lower is better, field by field."""

    cycle: int
    """In the problem's units; 0 where the line's own holds."""
    workers: int
    moves: int


class FoundPlan(NamedTuple):
    plan: Plan
    standing: Rank
    engine: Engine.ValueType
    moment: float
    """On the clock of `time.monotonic`."""

    @property
    def workers(self) -> int:
        return self.standing.workers


class Step(NamedTuple):
    moment: float
    standing: Rank
    bound: int
    engine: Engine.ValueType


class Incumbent:
    """Takes plans of at most `most` workers. With `enough` it is content, whatever the bound."""

    def __init__(self, bound: int, most: int, today: CurrentPlan | None = None, enough: int = 0):
        self.best: FoundPlan | None = None
        self.bound = bound
        self.cycle_bound = 0
        self.most = most
        self.steps: list[Step] = []
        self.overfull: list[int] = []
        """While there is no plan: the stations at which the search's best is broken."""
        self.refuted: list[int] = []
        """Blocks that have been proven to have no plan."""
        self._today = today
        self._enough = enough
        self._lock = Lock()

    @property
    def to_beat(self) -> int:
        """A plan saves a worker if it has fewer than this."""
        return self.best.workers if self.best else self.most + 1

    @property
    def enough(self) -> int:
        """A plan with so many workers ends the search for fewer."""
        return max(self.bound, self._enough)

    @property
    def gap(self) -> int:
        return self.to_beat - self.enough

    def is_settled(self) -> bool:
        """Whether the best plan has few enough workers or, if there is none, none can exist."""
        return self.gap <= 0

    def bound_for(self, find: FoundPlan) -> int:
        """The bound that holds for a find. One that came with a shorter cycle does not."""
        with self._lock:
            own = (step for step in self.steps if step.standing.cycle >= find.standing.cycle)
            return min(max(step.bound for step in own), find.workers)

    def offer(self, plan: Plan, engine: Engine.ValueType, cycle: int | None = None) -> None:
        """`cycle` is that of the best plan unless told."""
        workers, moves = plan.workers, len(self._today.moved(plan)) if self._today else 0
        if workers > self.most or (self._today and moves > self._today.max_moves):
            return
        with self._lock:
            usual = self.best.standing.cycle if self.best else 0
            standing = Rank(cycle or usual, workers, moves)
            if not self.best or standing < self.best.standing:
                self.best = FoundPlan(plan, standing, engine, monotonic())
                self._take_step(self.best)

    def polish(self, plan: Plan, engine: Engine.ValueType) -> None:
        """Takes a plan that is no worse than the best, and may be better only in a second aim."""
        self.offer(plan, engine)
        with self._lock:
            assert self.best
            self.best = self.best._replace(plan=plan)

    def prove(self, bound: int) -> None:
        """Takes note that no plan has fewer workers."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                if self.best:
                    self._take_step(self.best)

    def refute(self, blocks: Iterable[int]) -> None:
        """Takes note that these blocks have no plan, whatever the others do."""
        self.refuted = list(blocks)
        self.prove(self.most + 1)

    def _take_step(self, best: FoundPlan) -> None:
        step = Step(monotonic(), best.standing, min(self.bound, best.workers), best.engine)
        self.steps.append(step)
