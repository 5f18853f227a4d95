"""How hard the times and workers that a balance leaves out are searched for."""

# Rounds of search. Effort is in units of work, of roughly a second each.

FIRST_EFFORT, EFFORT_GROWTH = 0.003, 3
"""The effort on one station in the first round, and its factor from round to round."""
CREW_EFFORT_SHARE = 0.3
"""The most of the budget that one try for a worker fewer may take, since many cannot succeed."""
MOST_EFFORT_ONCE_INVALID = 0.1
"""The most effort on one station of a solve's start, once another is proven to have no schedule."""
GIVEN_SECONDS_PER_TASK = 0.005
"""The time that each task adds to the limit for a verdict on a balance that a request gives."""
GIVEN_CREW_SHARE, FIXED_CREW_SHARE = 0.25, 0.9
"""A solve's share for the fewest workers at each given station; the second if no task may move."""

# List schedules

MOST_TRIES = 8
"""The most list schedules for one crew, each with another random order."""
OFFERS_TO_TRY = 200
"""The tries share so many pairs of a block and a worker for it. After that, a search is quicker."""
MOST_CANDIDATES = 20
"""A list schedule weighs only so many of the blocks that wait for nothing: the most urgent."""

# Annealing

ANNEALED_BLOCKS = range(13, 300)
"""CP-SAT settles a smaller station sooner than numba loads. A larger one is slow to lay out."""
RETIMING_EFFORT = 0.012
"""The effort on reordering a station after an edit by hand, while the planner waits."""

# CP-SAT

LEAST_CP_SAT_EFFORT = 0.02
"""With less, building the model would take longer than solving it."""
LONE_CP_SAT_FACTOR = 15
"""The factor on the effort for a verdict where CP-SAT searches alone, since it starts slowly."""
EFFORT_PER_ARC = 2e-5
PROOF_SHARE = 0.1
"""Beside annealing, CP-SAT joins in at an effort that grows with its model, and gets this share."""
MOST_BLOCKS, MOST_ARCS = 2000, 250_000
"""CP-SAT would overrun any time limit on a station with more blocks, or more arcs in its rounds."""
