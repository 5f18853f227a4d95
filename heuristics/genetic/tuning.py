"""The tuning constants of the genetic search."""

from typing import NamedTuple

from taktline.heuristics.annealing.tuning import HOT
from taktline.heuristics.state.tuning import SLICE_WORK

# The population

POPULATION_SIZE = 4
"""A larger one is more diverse, and takes longer to fill and to converge."""
TOURNAMENT_SIZE = 2
"""The members drawn for each parent. More favour the best, at the cost of diversity."""
LEAST_DISTANCE = 0.05
"""Two plans compete for one place if less than this share of their blocks differ."""
ELITE, NEIGHBOURS = 1, 2
"""About so many of the best stay in any case. A member's distance is that to so many nearest."""
RESTART_AFTER = 60
"""After so many children without a new best, the population counts as converged, and is emptied."""

# Crossover and mutation

MIN_FULLNESS = 0.5
"""The fullness that earns a worker in a child's end is low, so the father's crews form again."""


class Mutation(NamedTuple):
    """The annealing of each new plan."""

    hot: float
    """A constructed plan has nothing to lose, and starts at the usual temperature."""
    work_per_block: float
    """More work for each block gives better children, and fewer."""
    crossing_work: float
    """The work between two crossings of the plan with what annealing has made of it."""


MUTATION = Mutation(HOT / 3, 1e-4, SLICE_WORK)
"""The usual mutation is cool, to keep what the child inherited."""
ALIKE_MUTATION = Mutation(0.8 * HOT, 4e-4, 0.003)
"""Partition crossover keeps all that is good, so the mutant may stray, and so stay diverse."""
FOUNDER_WORK_PER_BLOCK = 8e-5
"""The work for a plan with no parents is small, since crossing a few such plans gains most."""
WORK_GROWTH = 0.02
"""Later, each child takes this share of all the work so far, which suits it to any time limit."""

# Partition crossover

SCORE_WEIGHTS = 1e4, 10.0, 1.0
"""These weights make a station's breakage, workers and cost rank in that order."""
MOST_PARTS, LEAST_GAIN = 20, 1e-6
"""The parts tried for one child, the best first. Each takes a few passes over the line."""
