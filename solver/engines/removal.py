"""The engine that takes workers away first, and finds room for their work afterwards."""

from functools import cached_property
from random import Random

import numpy as np

from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Feature, Plan, Problem
from taktline.model.problem.windows import Window
from taktline.solver.engines import tuning
from taktline.solver.engines.full_line import (
    even_cooling,
    heat_factor,
    repair_sweeps,
    spreading_scales,
)
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.v1.solution_pb2 import Engine

HANDLES = frozenset(
    {
        *(Feature.PRECEDENCE, Feature.ZONE_OVERLAP, Feature.ERGONOMIC_LIMIT, Feature.SITES),
        *(Feature.SAME_WORKER, Feature.SAME_STATION, Feature.INCOMPATIBLE_ZONES, Feature.MACHINES),
        *(Feature.DIFFERENT_WORKERS, Feature.DIFFERENT_STATIONS, Feature.SIMULTANEOUS),
        *(Feature.STATION_LIMITS, Feature.FREEZES, Feature.MOVE_CAP, Feature.U_SHAPE),
    }
)
"""With walks, copies or named places, the loads do not tell which crew can spare a worker."""


class WorkerRemoval(SharedPlanEngine):
    """Cuts a long window's places to its crews, less a few workers, and repairs what that breaks.

    Plain annealing must gather a whole worker's idle time at one station before it gains anything.
    Here the excess spreads out from that station, and any scrap of idle time takes some of it.
    """

    name = Engine.ENGINE_WORKER_REMOVAL
    _failures = 0
    """The turns that have failed, less those that have succeeded since."""

    @cached_property
    def _suits(self) -> bool:
        problem = self._problem
        return problem.blocks > tuning.MOST_BLOCKS_TO_PROVE and problem.features <= HANDLES

    def share(self) -> float:
        current = self._shared.current
        if not self._suits or current.score().broken or not current.plan.worker.any():
            return 0.0
        is_near = self._gap(current) <= tuning.MOST_REMOVAL_GAP
        return tuning.REMOVAL_SHARE / (1 + self._failures) if is_near else 0.0

    def turn(self, random: Random, budget: Budget) -> bool:
        shared, spare = self._shared, max(1, self._incumbent.to_beat - self._incumbent.bound)
        blocks = int(shared.problem.blocks * tuning.SPARE_WORKERS_IN_WINDOW / spare)
        blocks = max(blocks, tuning.REMOVAL_WINDOW)
        is_whole = blocks >= shared.problem.blocks
        with shared.lease(self._idlest(blocks, random), blocks, random, is_whole) as lease:
            window, gap, tries = lease.window, self._gap(lease.base), 1 + self._failures
            before = lease.base.score(window.stations).workers
            count = max(1, int(tuning.REMOVED_GAP * gap * before / tries))
            problem, plan = without_workers(window, count, tuning.IDLE_NOISE * tries, random)
            after = plan.workers

            def is_overtaken() -> bool:
                return shared.current.score(window.stations).workers <= after < before

            work = tries**0.5 * problem.blocks * tuning.REMOVAL_WORK_PER_BLOCK
            work *= tuning.CLOSE_GAP / max(gap, tuning.CLOSE_GAP)
            scales = spreading_scales(shared.scales, random, heat := heat_factor(problem))
            cooling = even_cooling(work, heat**tuning.REMOVAL_HEAT_POWER, random)
            own, sweeps = budget.part(is_overtaken), repair_sweeps(problem)
            gained = self._anneal(
                lease, (problem, plan), scales, cooling, random, own, None, sweeps
            )
            if gained:
                self._failures = max(0, self._failures - 1)
            else:
                self._failures += not is_overtaken()
            return gained

    def _idlest(self, blocks: int, random: Random) -> np.ndarray:
        """A preference for the middle of a stretch of so many blocks with much idle time."""
        problem, _, current = self._shared.state()
        work = np.bincount(current.plan.station, problem.duration, problem.stations)
        idle = np.cumsum(current.stations[:, 1] - work / problem.cycle)
        at, half = np.arange(problem.stations), problem.stations * blocks // problem.blocks // 2
        ahead, behind = (idle.take(at + step, mode="clip") for step in (half, -half))
        return np.asarray((ahead - behind) * (1 + self._shared.broken_first(random) / 4))

    def _gap(self, scored: Scored) -> float:
        return 1 - self._incumbent.bound / scored.score().workers


def without_workers(
    window: Window, count: int, noise: float, random: Random
) -> tuple[Problem, Plan]:
    """The window with no empty place, and one worker fewer at up to so many of its idlest crews.

    The lightest worker there goes, and the next lightest takes all that work.
    """
    problem, plan = window.problem, window.plan
    _, first, seat = np.unique(plan.seats(), return_index=True, return_inverse=True)
    sizes = problem.duration / problem.cycle, problem.strain / problem.strain_limit
    load = np.maximum(*(np.bincount(seat, size) for size in sizes))
    station = plan.station[first]
    crews = np.bincount(station, minlength=problem.stations)
    idle = np.random.default_rng(random.getrandbits(32)).uniform(0, noise, problem.stations)
    idle += crews - np.bincount(station, load, problem.stations)
    with_crew = np.flatnonzero(crews > 1)
    heir = np.arange(len(load))
    for at in with_crew[np.argsort(-idle[with_crew])[:count]]:
        crew = np.flatnonzero(station == at)
        lightest, next_lightest = crew[np.argsort(load[crew])[:2]]
        heir[lightest] = next_lightest
        crews[at] -= 1
    worker = np.searchsorted(np.unique(heir), heir) - (np.cumsum(crews) - crews)[station]
    return problem._replace(places=crews), plan._replace(worker=worker[seat])
