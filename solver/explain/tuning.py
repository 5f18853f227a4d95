"""How hard an explanation is sought, and how much of it is told."""

# Time

MOST_SECONDS = 8.0
"""The time for the whole explanation. The planner is waiting, and has the status already."""
NARROWING_SECONDS = 5.0
"""The time for finding the conflict, which leaves some for its causes and the remedies."""
REMEDY_SECONDS = 2.5
"""The time for each search that tries a cure: another cycle, more places, or fewer limits."""
LEAST_SECONDS = 0.25
"""Even after a proof at the last moment, this is enough to explain most."""

# Crowded stations

CROWDED_STATIONS = 4
"""Blocks with more stations than this to choose from are left to the search."""
MOST_CROWDS = 2
"""Before a search, CP-SAT tries no more sets of blocks, so a line full of them loses little."""

# Narrowing a conflict

BOUNDS_ALONE, QUICK, THOROUGH = EFFORTS = (0.0, 0.25, 2.0)
"""The work for one trial. Most members go for the price of a compile."""
SMALL_LINE = 40
"""Up to so many tasks, all of them can take part in every trial."""
SPARE_PLACES = 1.25
"""A line with hardly more places than its bound takes long to balance."""

# Telling it

MANY_MEMBERS = 30
"""A larger conflict is no longer about certain rules, but about the room that they all take."""
MOST_CLAUSES = 8
"""A longer story is cut short. The conflict still lists every rule."""
MOST_STEPS = 2
"""More tasks than this between two others are only listed."""
MOST_STATIONS = 4
"""The places of more stations than this are not told one by one."""
