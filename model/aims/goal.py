"""What makes one valid plan better than another: workers, moves, and then the second aims."""

from collections.abc import Callable, Sequence
from enum import IntEnum
from random import Random
from typing import NamedTuple

import numpy as np

from taktline.model.aims.current_plan import CurrentPlan
from taktline.model.aims.measures import Measures, Totals
from taktline.model.problem import Plan, Problem
from taktline.model.problem.windows import Window
from taktline.v1.line_pb2 import Line

EARLIER_AIM_FACTOR = 20.0
"""How many times more it costs to give up some of an earlier aim, which no result may do."""

Values = Sequence[float]
"""A number for each figure of an aim."""


class Figure(IntEnum):
    """A number that ranks plans. Lower is better, so the least load and strain are negated."""

    SURPLUS_MOVES = 0
    WORKERS = 1
    MOVES = 2
    WORKER_CHANGES = 3
    PEAK_LOAD = 4
    LEAST_LOAD = 5
    PEAK_STRAIN = 6
    LEAST_STRAIN = 7
    TRANSFERS = 8
    NEWCOMERS = 9
    STATIONS = 10
    MODEL_OVERLOAD = 11
    OVERLOAD = 12


class PlanAim:
    """What makes one valid plan better than another in one respect.

    CP-SAT has a term for each of its figures in `exact/cpsat/aims.py`, and annealing counts each
    in `heuristics/annealing/aims.py`.
    """

    name: str
    """The word by which a caller asks for the aim."""
    figures: tuple[Figure, ...]
    """The numbers that the aim lowers, the most important first."""
    measure: int | None = None
    """The column of the `Measures` that the aim reads, if any."""
    takes_extra_workers = False
    """Whether more workers than the fewest can help the aim."""

    def fault(self, line: Line) -> str | None:
        """What the line lacks for this aim, in the user's words. None if it lacks nothing."""
        return None

    def values(self, goal: "Goal", plan: Plan, totals: Totals) -> Values:
        """The aim's figures for a plan whose workers have these totals."""
        raise NotImplementedError

    def floors(self, goal: "Goal", problem: Problem, workers: int) -> Values:
        """Values that no plan with so many workers can beat. The search ends when it has them."""
        return [0] * len(self.figures)

    def needs(self, goal: "Goal", plan: Plan) -> np.ndarray:
        """How much each worker needs the relief of an extra one. At 0 or less, none would help."""
        raise NotImplementedError

    def weigh(
        self, goal: "Goal", weights: np.ndarray, totals: Totals, outside: np.ndarray, random: Random
    ) -> None:
        """Sets annealing's `MEASURE_WEIGHTS`, which pull towards the last aim and hold the others.

        The totals are those of a window's workers. `outside` has the figures of all the others.
        """


class Goal(NamedTuple):
    """Ranks valid plans by a list of aims."""

    aims: Sequence[PlanAim]
    """The aims, the most important first."""
    today: CurrentPlan
    measures: Measures
    crew: int = 0
    """The workers that a plan may have at no cost, where extra ones are allowed."""
    overload: Callable[[Plan], float] | None = None
    """Measures the orders' overload on a plan of the whole line, while that is the aim."""

    @property
    def order(self) -> list[Figure]:
        """The figures that count, the most important first."""
        return [figure for aim in self.aims for figure in aim.figures]

    def up_to(self, aim: PlanAim) -> "Goal":
        """The goal without the aims that rank after this one."""
        return self._replace(aims=self.aims[: self.aims.index(aim) + 1])

    def without(self, aim: PlanAim) -> "Goal":
        """The goal with all its aims but this one."""
        return self._replace(aims=[each for each in self.aims if each is not aim])

    def within(self, window: Window) -> "Goal":
        """The goal for the blocks of a window."""
        measures = self.measures.within(window)
        return Goal(
            self.aims, self.today.within(window), measures, self.crew and window.plan.workers
        )

    def rank(self, plan: Plan) -> list[float]:
        """The figures that count, in order. Lower is better."""
        totals = self.measures.totals(plan)
        return [float(value) for aim in self.aims for value in aim.values(self, plan, totals)]
