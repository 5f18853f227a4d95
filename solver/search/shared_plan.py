"""The one plan that all threads work on, each in a window of its own. It may still be broken."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
from random import Random
from threading import Lock
from typing import NamedTuple

import numpy as np

from taktline.heuristics.state.arranging import score_plan
from taktline.heuristics.state.scales import CostScales, scales_for
from taktline.heuristics.state.scored import Scored
from taktline.model.bounds.measure import Measure
from taktline.model.problem import Feature, Plan, Problem
from taktline.model.problem.lists import Ints
from taktline.model.problem.reshaping import spread_out, with_stations
from taktline.model.problem.windows import Window, cut_window, stretch_around, without_gaps
from taktline.solver.search import tuning
from taktline.solver.search.incumbent import BrokenPlan, Incumbent
from taktline.v1.solution_pb2 import Engine


class Lease(NamedTuple):
    """A window that one thread is searching."""

    window: Window
    base: Scored
    """The shared plan as it was when the window was cut."""
    version: int


class SharedPlan:
    """The current plan of the search for fewer workers. It passes valid ones to the incumbent."""

    def __init__(
        self, problem: Problem, plan: Plan, engine: Engine.ValueType, incumbent: Incumbent
    ):
        if problem.open_ended:
            used = len(np.unique(plan.station))
            problem = with_stations(
                problem, max(ceil(tuning.STATIONS_PER_USED * used), plan.workers)
            )
        self.problem = problem
        self.scales = scales_for(problem)
        self.version = 0
        """How often the whole plan was replaced, which voids the work on its windows."""
        self.was_given = False
        """Whether the first plan is a start that may have had much work, and no construction."""
        self.measure: Measure | None = None
        """A measure that tells better than time how well a worker is used, once one is known."""
        self._incumbent = incumbent
        self._lock = Lock()
        self._leased = np.zeros(problem.stations, np.int64)
        self._lent = np.zeros(len(problem.roster.is_available) if problem.roster else 0, np.int64)
        """For each person, the number of leases that may take them."""
        self.current: Scored
        self._keep(self.scored(plan), engine)

    def scored(self, plan: Plan) -> Scored:
        """Scores a plan of the whole line, after spreading it out if the line is open-ended."""
        if self.problem.open_ended:
            plan = spread_out(self.problem, plan)
        return score_plan(self.problem, self.scales, plan)

    def offer(self, plan: Plan, engine: Engine.ValueType) -> bool:
        """Takes a whole plan if it has less breakage, or else fewer workers. Says if it did."""
        crews_fit = plan.worker.max() < self.problem.seats.max()
        if not crews_fit or len(np.unique(plan.station)) > self.problem.stations:
            return False
        scored = self.scored(plan)
        with self._lock:
            return self._replace_if_better(scored, engine)

    def state(self) -> tuple[Problem, CostScales, Scored]:
        """The problem, its scales and the current plan, as they were at one moment."""
        with self._lock:
            return self.problem, self.scales, self.current

    def guide_by(self, measure: Measure) -> None:
        """From now on workers count as full by this measure too, without strain or transitions.

        It stands in as the strain: every valid plan keeps to its limit anyway.
        """
        self.measure = measure
        if self.problem.features & {Feature.ERGONOMIC_LIMIT, Feature.TRANSITIONS}:
            return
        problem = self.problem._replace(strain=measure.sizes, strain_limit=measure.capacity)
        with self._lock:
            # A thread reads the problem first, and these scales suit the old one too.
            self.scales = scales_for(problem)._replace(strain_weight=tuning.MEASURE_WEIGHT)
            self.problem = problem
            self.current = score_plan(problem, self.scales, self.current.plan)
            self.version += 1

    def broken_first(self, random: Random) -> np.ndarray:
        """A preference for `lease`: any of the broken stations."""
        noise = np.random.default_rng(random.getrandbits(32)).random(self.problem.stations)
        return np.asarray(noise + (self.current.stations[:, 0] > 0))

    @contextmanager
    def lease(
        self,
        preference: np.ndarray,
        blocks: int,
        random: Random,
        overlaps: bool = False,
        most_idle: int | None = None,
    ) -> Iterator[Lease]:
        """A window of about so many blocks, around the free station that is most preferred.

        Windows overlap only if asked to, or when few stations are free, or none of the broken ones.
        `submit` then sorts out who was first. At most `most_idle` idle people come along.
        """
        with self._lock:
            base, version = self.current, self.version
            sizes = np.bincount(base.plan.station, minlength=self.problem.stations)
            free = self._leased == 0
            fewest = min(blocks, self.problem.blocks) / tuning.LEASE_SHRINKAGE
            broken = base.broken_stations()
            if overlaps or sizes[free].sum() < fewest or (broken.size and not free[broken].any()):
                free[:] = True
            centre = int(np.where(free & (sizes > 0), preference, -np.inf).argmax())
            stations = stretch_around(centre, sizes.tolist(), free.tolist(), blocks, random)
            self._leased[stations.start : stations.stop] += 1
            is_whole = sizes[stations.start : stations.stop].sum() == self.problem.blocks
            idle = (
                np.setdiff1d(np.arange(len(self._lent)), base.plan.people)
                if self._lent.size
                else self._lent
            )
            lent = self._to_lend(idle, is_whole, most_idle, random)
            self._lent[lent] += 1
        try:
            window = cut_window(self.problem, base.plan, stations)
            yield Lease(window.without(np.setdiff1d(idle, lent)), base, version)
        finally:
            with self._lock:
                self._leased[stations.start : stations.stop] -= 1
                self._lent[lent] -= 1

    def _to_lend(self, idle: Ints, is_whole: bool, most: int | None, random: Random) -> Ints:
        """The idle people who go with a window. Others are kept for the other threads' windows."""
        people = (idle if is_whole else idle[self._lent[idle] == 0]).tolist()
        count = (
            len(people) if is_whole or self._lent.any() else ceil(tuning.LENT_SHARE * len(people))
        )
        return np.array(random.sample(people, min(count, most or count)), np.int64)

    def submit(self, lease: Lease, part: Scored, engine: Engine.ValueType) -> bool:
        """Takes a plan of a leased window if it is no worse.

        Says if breakage fell or, where the whole line has none, the workers.
        """
        window = lease.window
        with self._lock:
            if not (window.still_holds(self.current.plan) and self._fits(window, part)):
                return self._replace_if_better(lease.base.pasted(window, part), engine)
            old, new = self.current.score(window.stations), part.score()
            if new <= old:
                self._keep(self.current.pasted(window, part), engine)
            is_valid = not self.current.score().broken
            return new.broken < old.broken or (is_valid and new[:2] < old[:2])

    def _fits(self, window: Window, part: Scored) -> bool:
        """Another window may have hired the same person, or changed the leg of a neighbour."""
        problem = self.problem
        may_clash = problem.roster or problem.u_shaped
        return not may_clash or problem.admits(window.pasted(part.plan, self.current.plan))

    def _replace_if_better(self, scored: Scored, engine: Engine.ValueType) -> bool:
        """Takes a whole plan with less breakage, or else fewer workers. Says whether it did."""
        if better := scored.score()[:2] < self.current.score()[:2]:
            self.version += 1
            self._keep(scored, engine)
        return better

    def _keep(self, scored: Scored, engine: Engine.ValueType) -> None:
        self.current = scored
        broken, workers, _ = scored.score()
        if not broken and workers < self._incumbent.to_beat:
            self._incumbent.offer(without_gaps(self.problem, scored.plan), engine)
        elif broken and not self._incumbent.best:
            plan = without_gaps(self.problem, scored.plan)
            self._incumbent.offer_broken(BrokenPlan.of(self.problem, plan, scored.stations[:, 0]))
