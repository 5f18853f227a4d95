"""The aim `stations`."""

import numpy as np

from taktline.model.aims.goal import Figure, Goal, PlanAim, Values
from taktline.model.aims.measures import Totals
from taktline.model.problem import Plan, Problem


class FewestStations(PlanAim):
    """Seeks the fewest stations in use."""

    name = "stations"
    figures = (Figure.STATIONS,)

    def values(self, goal: Goal, plan: Plan, totals: Totals) -> Values:
        return (int(np.count_nonzero(np.bincount(plan.station))),)

    def floors(self, goal: Goal, problem: Problem, workers: int) -> Values:
        return (-(-workers // (int(problem.places.max()) * problem.most_copies)),)


STATIONS = FewestStations()
