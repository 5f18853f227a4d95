"""What CP-SAT does with a turn. It takes a while to load, so that waits until the first."""

from random import Random

import numpy as np

from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.ranked_plan import RankedPlan
from taktline.solver.search.scheduler import TURN_WORK
from taktline.solver.search.shared_plan import SharedPlan
from taktline.v1.solution_pb2 import ENGINE_CP_SAT

MOST_BLOCKS_TO_PROVE = 400


class WindowLns:
    """Large neighbourhood search: a broken window of the shared, or one with much idle time."""

    alone = True

    def __init__(self, shared: SharedPlan) -> None:
        self.wait = min(1.0, 0.01 * shared.problem.blocks)
        self._shared = shared
        self._blocks = 25.0

    def share(self) -> float:
        return 0.5 if self._shared.current.score().broken else 0.1

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.exact.cpsat.lns import reoptimize

        shared = self._shared
        broken, workers, cost = shared.current.stations.T
        luck = np.random.default_rng(random.getrandbits(32)).random(len(broken))
        with shared.lease(
            luck * (10 * (broken > 0) + cost - workers / 2), int(self._blocks), random
        ) as lease:
            window = lease.window
            plan, finished = reoptimize(
                window,
                broken=lease.base.score(window.stations).broken > 0,
                work=0.1 + 0.05 * budget.work,
                seed=random.getrandbits(31),
                budget=budget.part(lambda: shared.version != lease.version),
            )
            part = plan and arrange(new_layout(window.problem, shared.scales), plan)
            paid = part is not None and shared.submit(lease, part, ENGINE_CP_SAT)
        budget.spend(2 * TURN_WORK)
        self._blocks = min(max(self._blocks * (1.1 if finished else 0.9), 5), shared.problem.blocks)
        return paid


class WholeLineSearch:
    """Asks CP-SAT for one worker fewer on the whole line, with twice the work each time."""

    alone = True

    def __init__(
        self,
        problem: Problem,
        shared: SharedPlan | RankedPlan,
        incumbent: Incumbent,
    ) -> None:
        self.wait = min(1.0, 1e-4 * problem.blocks**2)
        self._problem = problem
        self._shared = shared
        self._incumbent = incumbent

    def share(self) -> float:
        blocks = self._problem.blocks
        return 0.0 if blocks > MOST_BLOCKS_TO_PROVE else min(1.0, (100 / blocks) ** 2)

    def turn(self, random: Random, budget: Budget) -> bool:
        from taktline.exact.cpsat.whole_line import search_whole_line

        incumbent = self._incumbent
        workers = range(incumbent.bound, incumbent.to_beat)
        if not workers:
            return False

        def found(plan: Plan) -> None:
            incumbent.offer(plan, ENGINE_CP_SAT)
            self._shared.offer(plan, ENGINE_CP_SAT)

        search_whole_line(
            self._problem,
            workers,
            work=min(0.5 + budget.work, budget.left()),
            seed=random.getrandbits(31),
            budget=budget.part(lambda: incumbent.to_beat < workers.stop),
            on_plan=found,
            on_bound=incumbent.prove,
            presolve=False,
        )
        best = incumbent.best
        found_one = best is not None and best.engine == ENGINE_CP_SAT and best.workers in workers
        return found_one or incumbent.bound > workers.start
