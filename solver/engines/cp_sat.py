"""The engines that call CP-SAT. It is slow to load, so each imports it in its first turn."""

from itertools import cycle
from random import Random

import numpy as np

from taktline.exact.cpsat.variables import building_work, is_too_large
from taktline.heuristics.state.arranging import score_plan
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import for_at_most
from taktline.solver.engines import tuning
from taktline.solver.engines.shared_plan_engine import SharedPlanEngine
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.scheduler import NamedEngine
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import Engine


def cp_sat_start(problem: Problem) -> float:
    """The work that the heuristics do before CP-SAT gets parts of the line."""
    return min(tuning.LATEST_CP_SAT_START, tuning.CP_SAT_START_PER_BLOCK * problem.blocks)


class WindowLns(SharedPlanEngine):
    """Large neighbourhood search: CP-SAT on a broken window, or on one with much idle time."""

    name = Engine.ENGINE_WINDOW_LNS
    is_exclusive = True
    _blocks = tuning.LNS_FIRST_BLOCKS

    @property
    def start_after(self) -> float:  # type: ignore[override]
        later = tuning.VALID_LNS_START_PER_BLOCK * self._problem.blocks
        return max(cp_sat_start(self._problem), later * self._is_valid())

    def share(self) -> float:
        return tuning.LNS_SHARE if self._is_valid() else tuning.LNS_SHARE_WHILE_BROKEN

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.exact.cpsat.lns import reoptimize

        shared = self._shared
        broken, workers, cost = shared.current.stations.T
        noise = np.random.default_rng(random.getrandbits(32)).random(len(broken))
        idle = (cost - workers) / (2 * shared.scales.fullness_bonus) + workers
        preference = noise * (broken > 0 if broken.any() else idle)
        with shared.lease(
            preference, int(self._blocks), random, most_idle=tuning.LNS_IDLE_PEOPLE
        ) as lease:
            window = lease.window
            plan, finished = reoptimize(
                window,
                broken=lease.base.score(window.stations).broken > 0,
                work=tuning.LNS_FIRST_WORK + tuning.LNS_WORK_GROWTH * budget.work,
                seed=random.getrandbits(31),
                budget=budget.part(lambda: shared.version != lease.version),
            )
            part = plan and score_plan(window.problem, shared.scales, plan)
            improved = part is not None and shared.submit(lease, part, self.name)
        blocks = self._blocks * (tuning.LNS_GROWTH if finished else tuning.LNS_SHRINKAGE)
        self._blocks = min(max(blocks, tuning.LNS_FEWEST_BLOCKS), shared.problem.blocks)
        return improved


class WholeLineSearch(NamedEngine):
    """Asks CP-SAT for one worker fewer on the whole line, with twice the work each time.

    Its turns alternate between two models, since neither is quick at every proof.
    """

    name = Engine.ENGINE_CP_SAT
    is_exclusive = True

    def __init__(
        self, problem: Problem, shared: SharedPlan | RankedPlan, incumbent: Incumbent
    ) -> None:
        start = tuning.PROOF_START_PER_SQUARED_BLOCK * problem.blocks**2
        self.start_after = min(tuning.LATEST_CP_SAT_START, start)
        self._problem = problem
        self._shared = shared
        self._incumbent = incumbent
        self._shares_idle = cycle((True, False))
        self._is_too_large = problem.blocks > tuning.MOST_BLOCKS_TO_PROVE
        if problem.transitions or problem.roster:
            # Every pair of blocks is in the model, and a turn cannot end before it is written.
            asked = for_at_most(problem, shared.current.plan.workers)
            self._is_too_large |= is_too_large(asked)
            self.start_after += tuning.PROOF_START_PER_BUILDING_WORK * building_work(asked)

    def share(self) -> float:
        share = min(1.0, (tuning.PROOF_FULL_SHARE_BLOCKS / self._problem.blocks) ** 2)
        return 0.0 if self._is_too_large else share

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.exact.cpsat.whole_line import search_whole_line

        incumbent = self._incumbent
        workers = range(incumbent.bound, incumbent.to_beat)
        if not workers:
            return False

        def found(plan: Plan) -> None:
            incumbent.offer(plan, self.name)
            self._shared.offer(plan, self.name)

        search_whole_line(
            self._problem,
            workers,
            work=min(tuning.PROOF_FIRST_WORK + budget.work, budget.left()),
            seed=random.getrandbits(31),
            budget=budget.part(lambda: incumbent.to_beat < workers.stop),
            on_plan=found,
            on_bound=incumbent.prove,
            presolve=False,
            shares_idle=next(self._shares_idle),
        )
        best = incumbent.best
        found_one = best is not None and best.engine == self.name and best.workers in workers
        return found_one or incumbent.bound > workers.start
