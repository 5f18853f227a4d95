"""The tuning constants that construction, annealing and the genetic search share."""

# The cost of a plan, in workers

FULLNESS_BONUS = 0.05
"""Half of what a full worker costs less than a nearly idle one. More gathers idle time faster, but
makes it harder to move work off a full worker."""
LAST_SHARE = 0.05
"""About half of the bonus is for filling this last share of a cycle, which is hardest to use."""
EXCESS_VIOLATION = 2.0
"""The violation of a whole cycle of excess: more than the worker who would take it on."""
CLASH_VIOLATION = 0.5
"""The violation of two blocks that are together and must be apart. More parts them sooner, at the
expense of excess."""
BASE_VIOLATION_FACTOR = 12
BASE_VIOLATION_RANGE = 0.05, 1.5
"""The slightest excess costs this factor times the cube of the mean block's size, within the range.
An excess of small blocks is soon repaired, so it is cheap. One of large blocks stays, and must cost
more than the worker that it saves."""
SOFT_VIOLATION_DIVISOR = 50
"""In a repair, the slightest excess may be so many times cheaper."""
STRAIN_WEIGHT_SLOPE = 2.5
"""Strain begins to count at four fifths of the time's share, and is all that counts at 5 / 4."""
BREAKAGE_PER_WORKER = 20
"""The steps of breakage in a cycle of excess. With more, a small repair outranks a worker."""

# Walks and setups

TRANSITION_COST = 0.7
"""The cost of a cycle of walks and setups. More seeks shorter rounds, but emptier workers."""
SLIGHT_WALK = 0.05
"""Where the usual walk there and back is less than this share of a cycle, scatter counts less."""
PATH_COST = 0.1
"""The cost of a cycle of the longest path through a new block. It decides equal detours."""
DENSE_SETUPS = 0.1
"""With setups for more than this share of the pairs, a table of all pairs is worth its memory."""

# People and margins
LOAD_COST = 1.0
"""The cost of a cycle that goes to slower people or to margins. Fullness alone rewards both."""
UNFIT_VIOLATION, UNFIT_WORK_VIOLATION = 0.03, 0.3
"""The violation of a block whose people cannot do it, and that of a whole cycle of such blocks.
They are low, so that a person can take a seat first and hand a task on afterwards."""
NEVER_FITS = 20
"""The cycles that a block seems to take on a seat whose people cannot do it."""
UNFIT_HIRE, HIRING_NOISE = 10.0, 0.1
"""In hiring, a block that a person cannot do outweighs all slowness. Chance decides near ties."""
TRANSFER_PER_MOVE, NEWCOMER_PER_MOVE = 0.4, 0.2
"""The costs of a person at another station than today, and on another seat. Moves rank first."""

# Counting work

EFFORT_PER_WORK = 7e7
"""Kernels count their effort, about one for each block that they look at. This is a second's."""
SLICE_WORK = 0.03
"""The work of one call of a kernel. Less notices a stop sooner, and spends more time in Python."""
