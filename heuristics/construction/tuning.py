"""The tuning constants of greedy construction."""

# Filling a station

LOOK_AHEAD = 30
"""For each worker, how many ready blocks may fail to fit before a station counts as full.
More fill it better, and take longer."""
HORIZON = 3000
"""How many of the most urgent blocks a station looks at, so that long lines take linear time."""
STRIDE = 50
"""The stations filled at one go. Blocks that none can take do not count towards the horizon."""
MOST_FORCED_BLOCKS = 500
"""Past so many due blocks at a broken station, the rest are stacked: fitting is quadratic."""
VIOLATION_WEIGHT = 100
"""The weight of a violation in the choice of a crew. A valid station must beat a smaller crew."""

# The first plan

ATTEMPTS = (0.75, 0.0), *((0.35, percent / 100) for percent in (0, 2, 4, 7, 10))
"""A `min_fullness`, and the share by which every worker's limits are raised. The first attempt
spares workers. The others spend workers, and then excess, so as not to fall behind."""
SLIGHT_EXCESS = 0.015
"""Annealing repairs this excess, in cycles for each worker, sooner than another attempt."""
EVEN_EXCESS = 0.1
"""How hard an excess is to repair when all stations share it, next to one that is piled up."""
FIRST_STRETCH = 2.0
"""How many times a block's time counts towards urgency, to allow for waiting."""

# Random plans: each draws from these ranges, since no one value suits every line

STRETCHES = 1, 3
"""The factor on times. A high one puts long chains first, a low one blocks that are nearly due."""
STRETCH_NOISE = 0.5, 1.5
"""A factor for each block. A wider range gives more varied plans, in a less urgent order."""
MIN_FULLNESSES = 0.5, 0.9
"""The fullness that earns a worker. Higher makes smaller crews, and may run out of stations."""
DETOUR_WEIGHT = 10.0
"""How much more a second of walking counts against a seat than a second less of slack."""

# The beam search over random fillings

FILLINGS = 30
"""The fillings tried from each state. More passes gain more than more fillings do."""
SHUFFLED, REDRAWN = 100, 0.3
"""So many of the most urgent groups vary in order, and this share of them in each filling."""
SAMPLING_NOISES = 0.45, 0.9
"""The range of the shifts in urgency, in cycles. With less, a pass repeats the one before."""
FORESIGHTS = 0.5, 1.5
"""A block that can wait so many stations longer counts for about a third as much."""
LEAST_SIZE, LEAST_WORTH, MOST_LATENESS = 0.1, 0.02, 8
"""These limits keep a block from counting for nothing, or for more than all the others."""
SAMPLED_VIOLATION_WEIGHT = 1e6
"""A valid state goes before any other, however far behind it is."""
WORK_PER_SAMPLING = 2e-4
"""The work that stands for the time in Python around each call."""
