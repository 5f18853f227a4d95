"""CP-SAT's tuning constants."""

# Counting its work

WORK_PER_DETERMINISTIC_SECOND = 1.5
"""CP-SAT's own clock runs slower than that of one core."""
WORK_PER_CHOICE = 2e-5
"""The work of building the model for each choice, which CP-SAT's own clock leaves out."""
LEAST_WORK = 3e-3
"""What it takes to start CP-SAT on the smallest model."""

# Building and running a model

BATCH = 50_000
"""Characters to parse at a time: a few milliseconds, in which no other thread can run."""
POLL_SECONDS = 0.01
"""How often a run looks for a stop."""
STOP_SECONDS = 0.05
"""The wait for a stopped run. Some steps of presolve take seconds, and are left to end alone."""

# Walks and setups

SIZE_OF_A_PAIR, SEATS_PER_SIZE = 3, 4
"""Writing a pair of blocks takes as long as so many placements, and writing so many of the workers
whom the two could share takes as long as one."""
MOST_SIZE_OF_ROUNDS = 60_000
"""A larger model takes seconds to write and hundreds of megabytes to search, and proves nothing."""
MOST_BLOCKS_IN_ROUNDS = 400
"""Looking for detours takes the cube of their number."""
MOST_DETOURS = 100_000
"""The most detours, each a literal. Only setups far longer than the tasks make so many."""
MOST_ZONE_SETS, MOST_ZONES_IN_A_SET = 250, 4
"""A worker's least round is stated for all sets of zones of one size, unless there are more."""

# People
PEOPLE_PER_SIZE = 4
"""Writing so many people for a placement takes as long as the placement itself."""


# Objectives

LOAD_STEPS = 1000
"""The lightest load is measured no finer than this, or CP-SAT improves it a millionth at a time."""
DEMAND_STEPS = 720_720
"""Shares of demand are rounded to this many parts, which every small whole number divides."""

# Placing a few blocks by themselves

MOST_BLOCKS_TO_PLACE = 400
"""The most blocks of a trial. With more, its little work settles nothing."""
MOST_SIZE_PER_WORK = 50_000
"""A larger model would use up the work before its search began."""
