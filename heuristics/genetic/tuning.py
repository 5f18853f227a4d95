"""The tuning constants of the genetic search."""

from typing import NamedTuple

from taktline.heuristics.annealing.tuning import HOT
from taktline.heuristics.state.tuning import SLICE_WORK

# The population

POPULATION_SIZE = 4
"""A larger one is more diverse, and takes longer to fill and to converge."""
TOURNAMENT_SIZE = 2
"""Members drawn for each parent. More favour the best, at the cost of diversity."""
LEAST_DISTANCE = 0.05
"""Two plans compete for one place if less than this share of their blocks differ."""
ELITE, NEIGHBOURS = 1, 2
"""About so many of the best stay in any case. A member's distance is that to so many nearest."""
RESTART_AFTER = 60
"""Children without a new best, after which the population is taken as converged, and emptied."""

# Crossover and mutation

MIN_FULLNESS = 0.5
"""For constructing a child's end. It is low, so that the father's crews can form again."""


class Mutation(NamedTuple):
    """The annealing of each new plan."""

    hot: float
    """A constructed plan has nothing to lose, and starts at the usual temperature."""
    work_per_block: float
    """More gives better children, and fewer."""
    crossing_work: float
    """Between two crossings of the plan with what annealing has made of it."""


MUTATION = Mutation(HOT / 3, 1e-4, SLICE_WORK)
"""It is cool, to keep what the child inherited."""
ALIKE_MUTATION = Mutation(0.8 * HOT, 4e-4, 0.003)
"""Partition crossover keeps all that is good, so the mutant may stray, and so stay diverse."""
FOUNDER_WORK_PER_BLOCK = 8e-5
"""For a plan with no parents. It is small, since crossing a few such plans gains most."""
WORK_GROWTH = 0.02
"""Later, each takes this part of all the work so far, which suits it to any time limit."""

# Partition crossover

SCORE_WEIGHTS = 1e4, 10.0, 1.0
"""Of a station's breakage, workers and cost, so that they rank in that order."""
MOST_PARTS, LEAST_GAIN = 20, 1e-6
"""Tried for one child, the best first. Each takes a few passes over the line."""
