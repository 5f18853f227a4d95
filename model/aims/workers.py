"""The two aims that come unasked, and rank first: the fewest workers, and the fewest moves."""

import numpy as np

from taktline.model.aims.current_plan import NOWHERE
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
    """Seeks the fewest tasks that change station, and then the fewest people who do.

    Next come the fewest tasks that change worker, and the fewest people on a new seat.
    """

    name = "moves"
    figures = Figure.MOVES, Figure.TRANSFERS, Figure.WORKER_CHANGES, Figure.NEWCOMERS

    def values(self, goal: Goal, plan: Plan, totals: Totals) -> Values:
        moves, changes = len(goal.today.moved(plan)), len(goal.today.reseated(plan))
        transfers, newcomers = map(len, goal.today.changed_people(plan))
        # Of equally many moves, those within a station disturb the line least.
        return (
            moves,
            transfers,
            moves - changes if goal.today.changes_are_moves else changes,
            newcomers,
        )

    def floors(self, goal: Goal, problem: Problem, workers: int) -> Values:
        people = goal.today.people
        stand_ins = workers - np.count_nonzero(people[0] != NOWHERE) if people.size else 0
        return int(np.count_nonzero(goal.today.homes.items < 0)), 0, 0, max(0, int(stand_ins))


WORKERS, MOVES = FewestWorkers(), FewestMoves()
