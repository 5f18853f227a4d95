"""The aims `level` and `strain`, which differ only in what they add up."""

from random import Random

import numpy as np

from taktline.model.aims.goal import EARLIER_AIM_FACTOR, Figure, Goal, PlanAim, Values
from taktline.model.aims.measures import LOAD, STRAIN, Totals
from taktline.model.problem import Plan, Problem

SQUARE_WEIGHT = 10.0
"""A worker 5% off the mean costs about what a hot annealing accepts; 0.3% off, a cold one."""
EXTREME_WEIGHT = 1.0
"""The cost of each mean of excess near the peak and the least, which alone count in the end."""
PEAK_FACTOR = 3
"""How much more the peak weighs than the least, since it ranks first."""
EXTREME_THRESHOLDS = 0.3, 0.95
"""Where that weight sets in, between the mean and the extreme. Lower presses on more workers."""


class Evenness(PlanAim):
    """Seeks the lowest peak of one measure among the workers, and then the highest least."""

    measure: int
    takes_extra_workers = True

    def __init__(self, name: str, measure: int, peak: Figure, least: Figure) -> None:
        self.name, self.measure, self.figures = name, measure, (peak, least)

    def values(self, goal: Goal, plan: Plan, totals: Totals) -> Values:
        return self.extremes(totals)

    def extremes(self, totals: Totals) -> Values:
        """The peak and the negated least among these workers, of whom there may be none."""
        own = totals[:, self.measure]
        return own.max(initial=0), -own.min(initial=np.inf)

    def floors(self, goal: Goal, problem: Problem, workers: int) -> Values:
        sizes = goal.measures.amounts[:, self.measure]
        unit = max(1, int(np.gcd.reduce(sizes)))
        mean = int(sizes.sum()) / unit / workers
        if problem.roster and self.measure == LOAD:  # Slower people raise the least load.
            return mean * unit, -goal.measures.cycle
        if problem.most_copies > 1:  # A share of a block need not be a multiple of the unit.
            return mean * unit, -mean * unit
        return max(np.ceil(mean) * unit, sizes.max()), -np.floor(mean) * unit

    def needs(self, goal: Goal, plan: Plan) -> np.ndarray:
        return goal.measures.totals(plan)[:, self.measure]

    def weigh(
        self, goal: Goal, weights: np.ndarray, totals: Totals, outside: np.ndarray, random: Random
    ) -> None:
        weight, own = weights[self.measure], totals[:, self.measure]
        if not (mean := own.mean()):
            return
        if self is goal.aims[-1]:
            weight["centre"], weight["square"] = mean, SQUARE_WEIGHT / mean**2
            weight["top"] = mean + random.uniform(*EXTREME_THRESHOLDS) * (own.max() - mean)
            weight["bottom"] = mean - random.uniform(*EXTREME_THRESHOLDS) * (mean - own.min())
            weight["over"] = PEAK_FACTOR * EXTREME_WEIGHT / mean
            weight["under"] = EXTREME_WEIGHT / mean
        else:
            peak, least = outside[list(self.figures)]
            weight["top"], weight["bottom"] = max(own.max(), peak), min(own.min(), -least)
            weight["over"] = weight["under"] = EARLIER_AIM_FACTOR * EXTREME_WEIGHT / mean


LEVEL = Evenness("level", LOAD, Figure.PEAK_LOAD, Figure.LEAST_LOAD)
LEVEL_STRAIN = Evenness("strain", STRAIN, Figure.PEAK_STRAIN, Figure.LEAST_STRAIN)
