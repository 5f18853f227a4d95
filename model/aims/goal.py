"""What makes one valid plan better than another: workers, moves, and then the second aims."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.aims.measures import LOAD, MODELS, STRAIN, Measures
from taktline.model.problem import Plan, Problem
from taktline.model.problem.windows import Window


class Figure(IntEnum):
    """Lower is better, so the least load and strain are negated."""

    SURPLUS_MOVES = 0
    WORKERS = 1
    MOVES = 2
    WORKER_CHANGES = 3
    PEAK_LOAD = 4
    LEAST_LOAD = 5
    PEAK_STRAIN = 6
    LEAST_STRAIN = 7
    STATIONS = 8
    MODEL_OVERLOAD = 9
    OVERLOAD = 10


FIGURES_OF = {
    "workers": (Figure.SURPLUS_MOVES, Figure.WORKERS),
    "moves": (Figure.MOVES, Figure.WORKER_CHANGES),
    "level": (Figure.PEAK_LOAD, Figure.LEAST_LOAD),
    "strain": (Figure.PEAK_STRAIN, Figure.LEAST_STRAIN),
    "stations": (Figure.STATIONS,),
    "horizontal": (Figure.MODEL_OVERLOAD,),
    "overload": (Figure.OVERLOAD,),
}
EXTREMES = {
    LOAD: (Figure.PEAK_LOAD, Figure.LEAST_LOAD),
    STRAIN: (Figure.PEAK_STRAIN, Figure.LEAST_STRAIN),
}


class Goal(NamedTuple):
    """Ranks valid plans by a list of aims."""

    aims: Sequence[str]
    """Keys of `FIGURES_OF`, the most important first."""
    today: CurrentPlan
    measures: Measures
    crew: int = 0
    """With extra workers: so many count as no more than any fewer."""
    overload: Callable[[Plan], float] | None = None
    """That of the orders on a plan of the whole line, while it is the aim."""

    @property
    def order(self) -> list[Figure]:
        """The figures that count, the most important first."""
        return [figure for aim in self.aims for figure in FIGURES_OF[aim]]

    def up_to(self, aim: str) -> "Goal":
        """The goal without the aims that rank after this one."""
        return self._replace(aims=self.aims[: self.aims.index(aim) + 1])

    def within(self, window: Window) -> "Goal":
        """The goal for the blocks of a window."""
        measures = self.measures._replace(amounts=self.measures.amounts[window.blocks])
        return Goal(
            self.aims, self.today.within(window), measures, self.crew and window.plan.workers
        )

    def rank(self, plan: Plan) -> list[float]:
        """The figures that count, in order. Lower is better."""
        return list(self.figures(plan)[self.order].tolist())

    def figures(self, plan: Plan) -> np.ndarray:
        """Every `Figure` of the plan, whether or not it counts."""
        totals = self.measures.totals(plan)
        figures = np.zeros(len(Figure))
        figures[Figure.WORKERS] = max(plan.workers, self.crew)
        figures[Figure.MOVES] = moves = len(self.today.moved(plan))
        figures[Figure.SURPLUS_MOVES] = max(0, moves - self.today.max_moves)
        figures[Figure.WORKER_CHANGES] = len(self.today.reseated(plan))
        for measure, (peak, least) in EXTREMES.items():
            figures[peak], figures[least] = totals[:, measure].max(), -totals[:, measure].min()
        figures[Figure.STATIONS] = np.count_nonzero(np.bincount(plan.station))
        figures[Figure.MODEL_OVERLOAD] = self._overload(totals[:, MODELS:], 1)
        figures[Figure.OVERLOAD] = self.overload(plan) if self.overload else 0
        return figures

    def floors(self, problem: Problem, workers: int) -> np.ndarray:
        """Figures that no plan with so many workers can beat."""
        amounts = self.measures.amounts
        floors = np.zeros(len(Figure))
        floors[Figure.WORKERS] = workers
        floors[Figure.MOVES] = np.count_nonzero(self.today.homes.items < 0)
        for measure, (peak, least) in EXTREMES.items():
            sizes = amounts[:, measure]
            unit = max(1, int(np.gcd.reduce(sizes)))
            mean = int(sizes.sum()) / unit / workers
            floors[peak] = max(np.ceil(mean) * unit, sizes.max())
            floors[least] = -np.floor(mean) * unit
            if problem.most_copies > 1:  # A share of a block need not be a multiple of the unit.
                floors[peak], floors[least] = mean * unit, -mean * unit
        floors[Figure.STATIONS] = -(-workers // (problem.places.max() * problem.most_copies))
        model_work = amounts[:, MODELS:].sum(0, keepdims=True)
        floors[Figure.MODEL_OVERLOAD] = self._overload(model_work, workers) / problem.most_copies
        return floors

    def _overload(self, model_loads: np.ndarray, workers: int) -> float:
        """Summed by model first, so that equal overloads give the very same number."""
        excess = np.maximum(0, model_loads - float(workers * self.measures.cycle)).sum(axis=0)
        return float(np.round(excess @ self.measures.shares, 3))
