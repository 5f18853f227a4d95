"""The tuning constants of the genetic search."""

from taktline.heuristics.annealing.tuning import HOT

# The population

POPULATION_SIZE = 8
"""A larger one is more diverse, and takes longer to fill and to converge."""
TOURNAMENT_SIZE = 2
"""Members drawn for each parent. More favour the best, at the cost of diversity."""
LEAST_DISTANCE = 0.05
"""Two plans compete for one place if less than this share of their blocks differ."""
ELITE, NEIGHBOURS = 4, 2
"""About so many of the best stay in any case. A member's distance is that to so many nearest."""
RESTART_AFTER = 120
"""Children without a new best, after which the population is taken as converged, and emptied."""

# Crossover and mutation

MIN_FULLNESS = 0.5
"""For constructing a child's end. It is low, so that the father's crews can form again."""
WORK_PER_BLOCK = 1e-4
"""For annealing each new plan. More gives better children, and fewer."""
WORK_GROWTH = 0.005
"""Later, each takes this part of all the work so far, which suits it to any time limit."""
CHILD_TEMPERATURE = HOT / 3
"""A child's annealing starts cooler than a constructed plan's, to keep what it inherited."""

# Partition crossover

SCORE_WEIGHTS = 1e4, 10.0, 1.0
"""Of a station's breakage, workers and cost, so that they rank in that order."""
MOST_PARTS, LEAST_GAIN = 20, 1e-6
"""Tried for one child, the best first. Each takes a few passes over the line."""
