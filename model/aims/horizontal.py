"""The aim `horizontal`."""

from random import Random

import numpy as np

from taktline.model.aims.goal import EARLIER_AIM_FACTOR, Figure, Goal, PlanAim, Values
from taktline.model.aims.measures import MODELS, Totals
from taktline.model.problem import Plan, Problem
from taktline.v1.line_pb2 import Line

EXCESS_WEIGHT = 3.0
"""The cost of each cycle by which a model overruns. More makes a given temperature act colder."""


class HorizontalBalance(PlanAim):
    """Seeks the least time past the cycle on each model's own times, weighted by demand."""

    name = "horizontal"
    figures = (Figure.MODEL_OVERLOAD,)
    measure = MODELS
    takes_extra_workers = True

    def fault(self, line: Line) -> str | None:
        if any(task.model_durations for task in line.tasks):
            return None
        return "horizontal balance needs a line with a time for each model"

    def values(self, goal: Goal, plan: Plan, totals: Totals) -> Values:
        return (_excess(goal, totals[:, MODELS:], 1),)

    def floors(self, goal: Goal, problem: Problem, workers: int) -> Values:
        work = goal.measures.amounts[:, MODELS:].sum(0, keepdims=True)
        return (_excess(goal, work, workers) / problem.most_copies,)

    def needs(self, goal: Goal, plan: Plan) -> np.ndarray:
        return np.asarray(goal.measures.totals(plan)[:, MODELS:].max(axis=1) - goal.measures.cycle)

    def weigh(
        self, goal: Goal, weights: np.ndarray, totals: Totals, outside: np.ndarray, random: Random
    ) -> None:
        models, cycle = weights[MODELS:], goal.measures.cycle
        factor = 1 if self is goal.aims[-1] else EARLIER_AIM_FACTOR
        models["top"] = models["limit"] = cycle
        models["share"] = goal.measures.shares
        models["over"] = factor * EXCESS_WEIGHT * goal.measures.shares / cycle


def _excess(goal: Goal, model_loads: np.ndarray, workers: int) -> float:
    """The time past so many cycles. It sums by model first, so that ties are exact."""
    excess = np.maximum(0, model_loads - float(workers * goal.measures.cycle)).sum(axis=0)
    return float(np.round(excess @ goal.measures.shares, 3))


HORIZONTAL = HorizontalBalance()
