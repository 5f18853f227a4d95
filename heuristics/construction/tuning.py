"""The tuning constants of greedy construction."""

# Filling a station

LOOK_AHEAD = 30
"""For each worker, how many ready blocks may fail to fit before a station counts as full.
More fill it better, and take longer."""
HORIZON = 3000
"""How many of the most urgent blocks a station looks at, so that long lines take linear time."""
STRIDE = 50
"""Stations manned at one go. Blocks that none of them can take do not count towards the horizon."""
MOST_FORCED_BLOCKS = 500
"""Blocks due at a broken station, past which the rest are only stacked up: fitting is quadratic."""
VIOLATION_WEIGHT = 100
"""In the choice of a crew. It is high, so that a valid station beats a smaller crew."""

# The first plan

ATTEMPTS = (0.75, 0.0), *((0.35, percent / 100) for percent in (0, 2, 4, 7, 10))
"""A `min_fullness`, and the share by which every worker's limits are raised. The first attempt
spares workers. The others spend workers, and then excess, so as not to fall behind."""
SLIGHT_EXCESS = 0.015
"""In cycles for each worker. Annealing repairs so much sooner than another attempt is made."""
EVEN_EXCESS = 0.1
"""How hard an excess is to repair when all stations share it, next to one that is piled up."""
FIRST_STRETCH = 2.0
"""How many times a block's time counts towards urgency, to allow for waiting."""

# Random plans: each draws from these ranges, since no one value suits every line

STRETCHES = 1, 3
"""More puts long chains first, and less the blocks whose last station is near."""
STRETCH_NOISE = 0.5, 1.5
"""A factor for each block. A wider range gives more varied plans, in a less urgent order."""
MIN_FULLNESSES = 0.5, 0.9
"""Higher takes fewer workers at each station, and risks running out of stations."""
DETOUR_WEIGHT = 10.0
"""How much more a second of walking counts against a seat than a second less of slack."""

# The beam search over random fillings

FILLINGS = 30
"""Tried from each state. More passes gain more than more of these."""
SHUFFLED, REDRAWN = 100, 0.3
"""So many of the most urgent groups vary in order, and this share of them in each filling."""
SAMPLING_NOISES = 0.45, 0.9
"""In cycles. With less, a pass repeats the one before."""
FORESIGHTS = 0.5, 1.5
"""In stations. A block that can wait so much longer counts for about a third as much."""
LEAST_SIZE, LEAST_WORTH, MOST_LATENESS = 0.1, 0.02, 8
"""So that no block counts for nothing, and none for more than all the others."""
SAMPLED_VIOLATION_WEIGHT = 1e6
"""A valid state goes before any other, however far behind it is."""
WORK_PER_SAMPLING = 2e-4
"""Stands for the time in Python around each call."""
