"""One annealing of a leased window, as an engine has set it up."""

from random import Random
from typing import NamedTuple

from taktline.heuristics.annealing.cooling import Cooling
from taktline.heuristics.annealing.workers import USUAL_SWEEPS, Crossover, Sweeps, anneal
from taktline.heuristics.state.arranging import arrange
from taktline.heuristics.state.layout import new_layout
from taktline.heuristics.state.scales import CostScales
from taktline.heuristics.state.scored import Scored
from taktline.model.budget import Budget
from taktline.model.problem import Plan, Problem
from taktline.solver.search.shared_plan import Lease, SharedPlan
from taktline.v1.solution_pb2 import Engine


class Attempt(NamedTuple):
    """What to anneal, and how. The problem is the window's own, or a narrower one."""

    problem: Problem
    plan: Plan
    scales: CostScales
    cooling: Cooling
    enough: int | None = None
    """It ends at a valid plan with so many workers, or at any valid plan if this is None."""
    sweeps: Sweeps = USUAL_SWEEPS
    cross: Crossover | None = None
    reorders: bool = False

    def run(
        self,
        shared: SharedPlan,
        lease: Lease,
        engine: Engine.ValueType,
        random: Random,
        budget: Budget,
    ) -> bool:
        """Submits each better plan that is no more broken than the window. Says if one gained."""
        window, gained = lease.window, False
        broken = lease.base.score(window.stations).broken

        def submit(part: Scored) -> None:
            nonlocal gained
            if part.score().broken <= broken:
                if self.scales is not shared.scales:
                    part = arrange(new_layout(window.problem, shared.scales), part.plan)
                gained |= shared.submit(lease, part, engine)

        layout = new_layout(self.problem, self.scales, random.getrandbits(32))
        enough = self.problem.most_workers if self.enough is None else self.enough
        manner = self.cross, self.reorders, self.sweeps
        submit(anneal(layout, self.plan, self.cooling, budget, enough, submit, *manner))
        return gained
