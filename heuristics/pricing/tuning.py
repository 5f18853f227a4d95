"""The tuning constants of the search for the dearest loads."""

MOST_TABLE_CELLS = 2e6
"""Of blocks by room. Past that, times are rounded down for the table, which then prunes less."""
EFFORT_PER_BLOCK = 100_000
"""For the loads whose longest block is a given one. More finishes more, for a closer bound."""
EFFORT_PER_SLICE = 1e7
"""Of one call of the kernel. Less notices a stop sooner, and spends more time in Python."""
EFFORT_PER_WORK = 2e8
"""The search counts about one for each block that it looks at. This is a second's."""
