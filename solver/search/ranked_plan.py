"""The plan that all threads improve for moves or a second aim. It may start out broken."""

from collections.abc import Callable
from threading import Lock

import numpy as np

from taktline.heuristics.state.arranging import score_plan
from taktline.heuristics.state.scales import scales_for
from taktline.heuristics.state.scored import Scored
from taktline.model.aims.goal import Goal
from taktline.model.problem import Plan, Problem
from taktline.model.problem.reshaping import with_stations
from taktline.model.problem.windows import Window
from taktline.solver.search.crews import largest_useful_crew
from taktline.solver.search.incumbent import BrokenPlan, Incumbent
from taktline.v1.solution_pb2 import Engine

Overrule = Callable[[Plan, Plan], bool | None]
"""Whether a new plan should replace the current one, or None to leave that to their ranks."""


class RankedPlan:
    """A plan that is ranked by a goal, and gives way to a worse one only if an engine overrules.

    Unlike a `SharedPlan` it does not lease its windows: each result is ranked on the whole line.
    """

    def __init__(self, problem: Problem, goal: Goal, plan: Plan, incumbent: Incumbent) -> None:
        if problem.open_ended:
            problem = with_stations(problem, int(plan.station.max()) + 1)
        plan = goal.today.aligned(plan, problem)
        numbers = np.concatenate((plan.worker, goal.today.workers))
        crew = max(largest_useful_crew(problem), int(numbers.max()) + 1)
        self.problem = problem._replace(places=np.minimum(problem.places, crew))
        self.goal = goal
        self.scales = scales_for(problem)
        self.current = self.scored(self.problem, plan)
        self.rank = self._rank(self.current)
        """The plan's breakage, and then the figures of the goal."""
        self._first_rank = self.rank
        self._incumbent = incumbent
        self._lock = Lock()
        self._offer_if_broken()

    def scored(self, problem: Problem, plan: Plan) -> Scored:
        """A plan of the line or of a window, timed and scored as this one is."""
        return score_plan(problem, self.scales, plan)

    def goal_within(self, window: Window) -> Goal:
        """The goal for a window, whose crew is short of any workers that the plan has too many."""
        goal = self.goal.within(window)
        surplus = max(0, self.current.score().workers - self.goal.crew)
        return goal._replace(crew=max(0, goal.crew - surplus))

    @property
    def spare_moves(self) -> int:
        """How many more moves the cap allows. It is negative while the plan has too many."""
        return self.goal.today.max_moves - len(self.goal.today.moved(self.current.plan))

    def submit(
        self,
        window: Window,
        part: Scored,
        engine: Engine.ValueType,
        overrule: Overrule | None = None,
    ) -> bool:
        """Takes a plan of a window if it is no worse, or as overruled. Says whether it was better.

        It never goes below the first plan's rank.
        """
        with self._lock:
            if not window.still_holds(self.current.plan):
                return False
            pasted = self.current.pasted(window, part)
            if not self.problem.admits(pasted.plan):  # Windows that interleave can clash.
                return False
            is_wanted = overrule(pasted.plan, self.current.plan) if overrule else None
            if is_wanted is False:
                return False
            return self._consider(pasted, engine, self._first_rank if is_wanted else self.rank)

    def offer(self, plan: Plan, engine: Engine.ValueType) -> bool:
        """Takes a plan of the whole line if it is no worse. Says whether it was better."""
        plan = self.goal.today.aligned(plan, self.problem)
        if (plan.worker >= self.problem.seats[plan.station]).any():
            return False
        scored = self.scored(self.problem, plan)
        with self._lock:
            return self._consider(scored, engine, self.rank)

    def _consider(self, scored: Scored, engine: Engine.ValueType, worst_rank: list[float]) -> bool:
        rank, before = self._rank(scored), self.rank
        if rank <= worst_rank:
            self.current, self.rank = scored, rank
            self._offer_if_broken()
        if rank < before and not rank[0]:
            self._incumbent.offer(scored.plan, engine)
        return rank < before

    def _offer_if_broken(self) -> None:
        if self.rank[0] and not self._incumbent.best:
            plan, stations = self.current
            self._incumbent.offer_broken(BrokenPlan.of(self.problem, plan, stations[:, 0]))

    def _rank(self, scored: Scored) -> list[float]:
        return [scored.score().broken, *self.goal.rank(scored.plan)]
