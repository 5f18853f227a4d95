"""The best valid plan and the best bound so far, shared by all threads."""

from collections.abc import Iterable
from threading import Lock
from time import monotonic
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.problem import Plan, Problem
from taktline.model.sequences.problem import FoundSequence
from taktline.v1.solution_pb2 import Engine, EngineCount


class Rank(NamedTuple):
    """What orders valid plans. Lower is better, field by field."""

    cycle: int
    """The cycle in the problem's units, or 0 where the line's own holds."""
    workers: int
    moves: int


class FoundPlan(NamedTuple):
    """A valid plan, with its rank, the engine that found it, and when."""

    plan: Plan
    rank: Rank
    engine: Engine.ValueType
    moment: float
    """When the plan was found, on the clock of `time.monotonic`."""
    sequence: FoundSequence | None = None
    """A sequence of the line's orders, costed on this plan."""

    @property
    def workers(self) -> int:
        """The number of workers in the plan, before the second aims added any."""
        return self.rank.workers


class BrokenPlan(NamedTuple):
    """A plan that breaks rules at some stations."""

    plan: Plan
    breakage: float
    """The sum of the squares of its stations' breakages. The search may pile the excess up at one
    station, but a planner finds that further from a balance."""
    stations: list[int]
    """The broken stations; none on an open-ended line, whose stations are numbered anew."""

    @staticmethod
    def of(problem: Problem, plan: Plan, breakages: NDArray[np.float64]) -> "BrokenPlan":
        """The plan, given how badly each of its stations is broken."""
        stations = [] if problem.open_ended else np.flatnonzero(breakages).tolist()
        return BrokenPlan(plan, float(breakages @ breakages), stations)


class ProgressStep(NamedTuple):
    """One entry in a search's history: the best rank and the bound after either improved."""

    moment: float
    rank: Rank
    bound: int
    engine: Engine.ValueType


class Incumbent:
    """The best plan, the lower bound, and their history.

    It takes plans of at most `most` workers. One of `enough` settles it, whatever the bound.
    """

    def __init__(self, bound: int, most: int, today: CurrentPlan | None = None, enough: int = 0):
        self.best: FoundPlan | None = None
        self.bound = bound
        self.cycle_bound = 0
        self.most = most
        self.extra_workers = 0
        """How many more than the fewest a plan for the second aims may have."""
        self.free_workers = 0
        """All plans with up to so many workers rank as if they had that many."""
        self.steps: list[ProgressStep] = []
        self.least_broken: BrokenPlan | None = None
        """The plan that has come closest to a valid one, while there is none."""
        self.moves_needed = 0
        """The fewest moves of any valid plan that only the cap on moves has ruled out, or 0."""
        self.refuted: list[int] = []
        """Blocks that have been proven to have no plan."""
        self.engine_counts: dict[Engine.ValueType, EngineCount] = {}
        self._today = today
        self._enough = enough
        self._lock = Lock()

    @property
    def to_beat(self) -> int:
        """The number of workers that a new plan must stay below to save one."""
        return self.best.workers if self.best else self.most + 1

    @property
    def enough(self) -> int:
        """The number of workers at which the search for fewer ends."""
        return max(self.bound, self._enough)

    @property
    def gap(self) -> int:
        """How many workers the search could still save."""
        return self.to_beat - self.enough

    @property
    def largest_crew(self) -> int:
        """The most workers for the second aims. It falls if one of them happens to save one."""
        assert self.best
        return self.best.workers + self.extra_workers

    def is_settled(self) -> bool:
        """Whether the best plan has few enough workers or, if there is none, none can exist."""
        return self.gap <= 0

    def bound_for(self, found: FoundPlan) -> int:
        """The bound on workers that holds for a plan. One proven for another cycle may not."""
        with self._lock:
            own = (step for step in self.steps if step.rank.cycle == found.rank.cycle)
            return min(max(step.bound for step in own), found.workers)

    def offer(
        self,
        plan: Plan,
        engine: Engine.ValueType,
        cycle: int | None = None,
        sequence: FoundSequence | None = None,
        *,
        is_preferred: bool = False,
    ) -> None:
        """Keeps a valid plan if it ranks better, or if it is preferred by another measure.

        `cycle` is that of the best plan unless told.
        """
        workers, moves = plan.workers, len(self._today.moved(plan)) if self._today else 0
        if workers > self.most:
            return
        if self._today and moves > self._today.max_moves:
            self.moves_needed = min(moves, self.moves_needed or moves)
            return
        with self._lock:
            usual = self.best.rank.cycle if self.best else 0
            rank = Rank(cycle or usual, max(workers, self.free_workers), moves)
            if self.best and self.best.sequence and rank[:2] == self.best.rank[:2] and not sequence:
                return  # A few moves are not worth a plan that has been fitted to its sequence.
            if is_preferred or not self.best or rank < self.best.rank:
                self.best = FoundPlan(plan, rank, engine, monotonic(), sequence)
                self._record_step(self.best)

    def offer_broken(self, broken: BrokenPlan) -> None:
        """Keeps a broken plan if no other has been closer to valid, and it keeps a cap on moves."""
        if self._today and len(self._today.moved(broken.plan)) > self._today.max_moves:
            return
        with self._lock:
            if not self.least_broken or broken.breakage <= self.least_broken.breakage:
                self.least_broken = broken

    def replace_plan(
        self, plan: Plan, engine: Engine.ValueType, sequence: FoundSequence | None = None
    ) -> None:
        """Takes a plan that is better in a second aim, and no worse but for what that may spend."""
        self.offer(plan, engine, sequence=sequence)
        with self._lock:
            assert self.best
            if plan.workers <= self.largest_crew:
                self.best = self.best._replace(plan=plan, sequence=sequence)

    def branch(self, plan: Plan) -> "Incumbent":
        """An incumbent that starts from this plan, for a search whose results may not be kept."""
        assert self.best
        branch = Incumbent(self.bound, 0, self._today)
        branch.extra_workers = self.extra_workers
        branch.best = self.best._replace(plan=plan)
        return branch

    def prove(self, bound: int) -> None:
        """Records that no plan has fewer workers."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                if self.best:
                    self._record_step(self.best)

    def refute(self, blocks: Iterable[int]) -> None:
        """Records that these blocks have no plan, whatever the others do."""
        self.refuted = list(blocks)
        self.prove(self.most + 1)

    def count(self, engine: Engine.ValueType, turns: int, gains: int, work: float) -> None:
        """Adds to what an engine has done."""
        if turns:
            count = self.engine_counts.setdefault(engine, EngineCount(engine=engine))
            count.turns += turns
            count.gains += gains
            count.work += work

    def _record_step(self, best: FoundPlan) -> None:
        step = ProgressStep(monotonic(), best.rank, min(self.bound, best.workers), best.engine)
        self.steps.append(step)
