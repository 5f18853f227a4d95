"""The two aims that come unasked, and rank first: the fewest workers, and the fewest moves."""

import numpy as np

from taktline.model.aims.goal import Figure, Goal, PlanAim, Values
from taktline.model.aims.measures import Totals
from taktline.model.problem import Plan, Problem


class FewestWorkers(PlanAim):
    """Seeks the fewest workers among the plans that keep any cap on moves."""

    name = "workers"
    figures = Figure.SURPLUS_MOVES, Figure.WORKERS

    def values(self, goal: Goal, plan: Plan, totals: Totals) -> Values:
        surplus = len(goal.today.moved(plan)) - goal.today.max_moves
        return max(0, surplus), max(plan.workers, goal.crew)


class FewestMoves(PlanAim):
    """Seeks the fewest tasks that change station, and then the fewest that change worker."""

    name = "moves"
    figures = Figure.MOVES, Figure.WORKER_CHANGES

    def values(self, goal: Goal, plan: Plan, totals: Totals) -> Values:
        moves, changes = len(goal.today.moved(plan)), len(goal.today.reseated(plan))
        # Of equally many moves, those within a station disturb the line least.
        return moves, moves - changes if goal.today.changes_are_moves else changes

    def floors(self, goal: Goal, problem: Problem, workers: int) -> Values:
        return int(np.count_nonzero(goal.today.homes.items < 0)), 0


WORKERS, MOVES = FewestWorkers(), FewestMoves()
