"""The engine that improves the shared plan by simulated annealing, a window at a time."""

from functools import cached_property
from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.tuning import COLD, HOT
from taktline.heuristics.annealing.workers import USUAL_SWEEPS, Sweeps
from taktline.heuristics.state.scales import CostScales, for_repair
from taktline.model.budget import Budget
from taktline.model.problem import Problem
from taktline.solver.engines import tuning
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.search.sampling import log_uniform
from taktline.solver.search.shared_plan import Lease
from taktline.solver.search.window_work import WindowWork
from taktline.v1.solution_pb2 import Engine


class Annealing(SharedPlanEngine):
    """Anneals a window of the shared plan: a broken one, or else the one with least work yet."""

    name = Engine.ENGINE_LOCAL_SEARCH

    @cached_property
    def _window_work(self) -> WindowWork:
        return WindowWork(self._shared.problem.stations)

    def share(self) -> float:
        return 1.0

    def turn(self, random: Random, budget: Budget) -> bool:
        preference = self._window_work.preference(self._shared.current.broken_stations())
        with self._shared.lease(preference, self._window_size(random), random) as lease:
            return self._anneal_window(lease, random, budget)

    def _window_size(self, random: Random) -> int:
        if not self._is_valid() and random.random() < tuning.WHOLE_LINE_CHANCE:
            return self._shared.problem.blocks
        return int(log_uniform(*tuning.LONG_WINDOWS, random))

    def _anneal_window(self, lease: Lease, random: Random, budget: Budget) -> bool:
        shared, window = self._shared, lease.window
        before = lease.base.score(window.stations)
        scales = self._repair_scales(random) if before.broken else shared.scales
        enough = self._incumbent.enough - (lease.base.score().workers - before.workers)
        sweeps, own = USUAL_SWEEPS, budget.part(lambda: shared.version != lease.version)
        if not scales.worker_weight:
            enough, sweeps = window.problem.most_workers, self._repair_sweeps()
            own = own.part(self._is_valid)
        if has_walks := _has_walks(window.problem):
            sweeps = sweeps._replace(scatter_factor=log_uniform(*tuning.SCATTER_FACTORS, random))
        is_due = self._window_work.per_block(window) > tuning.SORTING_DELAYS[shared.was_given]
        may_sort = has_walks and scales.worker_weight and is_due
        if may_sort and random.random() < tuning.SORTING_CHANCE:
            work = self._window_work.allot(window, tuning.SORTING_WORK_GROWTH)
            cooling = Cooling(*tuning.SORTING_TEMPERATURES, work)
        else:
            cooling = self._cooling(self._window_work.allot(window), random)
        start, reorders = (window.problem, window.plan), window.problem.has_alike_stations
        return self._anneal(lease, start, scales, cooling, random, own, enough, sweeps, reorders)

    def _cooling(self, work: float, random: Random) -> Cooling:
        return Cooling(HOT * 2 ** random.uniform(-1, 1), COLD, work)

    def _repair_scales(self, random: Random) -> CostScales:
        usual = self._shared.scales
        return for_repair(usual) if random.random() < tuning.SOFT_REPAIR_CHANCE else usual

    def _repair_sweeps(self) -> Sweeps:
        return USUAL_SWEEPS


def _has_walks(problem: Problem) -> bool:
    return bool(problem.transitions and problem.transitions.walks.any())
