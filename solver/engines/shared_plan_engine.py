"""What the engines of the search for fewer workers share."""

from random import Random

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.workers import USUAL_SWEEPS, Sweeps, anneal
from taktline.heuristics.state.arranging import score_plan
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.solver.search.incumbent import Incumbent
from taktline.solver.search.scheduler import NamedEngine
from taktline.solver.search.shared_plan import Lease, SharedPlan


class SharedPlanEngine(NamedEngine):
    """An engine that works on the shared plan. Its proofs are of `problem`, the line as given."""

    def __init__(self, problem: Problem, shared: SharedPlan, incumbent: Incumbent) -> None:
        self._problem = problem
        self._shared = shared
        self._incumbent = incumbent

    def _is_valid(self) -> bool:
        return not self._shared.current.score().broken

    def _anneal(
        self,
        lease: Lease,
        start: tuple[Problem, Plan],
        scales: CostScales,
        cooling: Cooling,
        random: Random,
        budget: Budget,
        enough: int | None = None,
        sweeps: Sweeps = USUAL_SWEEPS,
        reorders: bool = False,
    ) -> bool:
        """Anneals a leased window, and submits each better plan. Says whether one gained.

        The start's problem is the window's own, or a narrower one. The annealing ends at a valid
        plan with `enough` workers, or at any valid plan if that is None.
        """
        shared, window, gained = self._shared, lease.window, False
        broken = lease.base.score(window.stations).broken

        def submit(part: Scored) -> None:
            nonlocal gained
            if part.score().broken <= broken:
                if scales is not shared.scales:
                    part = score_plan(window.problem, shared.scales, part.plan)
                gained |= shared.submit(lease, part, self.name)

        problem, plan = start
        layout = new_layout(problem, scales, random.getrandbits(32))
        enough = problem.most_workers if enough is None else enough
        submit(anneal(layout, plan, cooling, budget, enough, submit, None, reorders, sweeps))
        return gained
