"""The tuning constants of the search for the dearest loads."""

MOST_TABLE_CELLS = 2e6
"""The largest table of blocks by room. Past that, times are rounded down, which prunes less."""
EFFORT_PER_BLOCK = 100_000
"""The most effort for the loads with one longest block. More finishes more, for a closer bound."""
EFFORT_PER_ROUND = 3000
"""The most effort for the order of one load. It tries every order of five blocks."""
EFFORT_PER_SLICE = 1e7
"""The effort of one call of the kernel. Less notices a stop sooner, and spends more in Python."""
EFFORT_PER_WORK = 2e8
"""The search counts about one for each block that it looks at. This is a second's."""
