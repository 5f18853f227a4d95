"""The integer program's limits and tuning constants."""

# Its size. Past these it takes gigabytes, and finds nothing.

MOST_BLOCKS = 3000
"""The most blocks in a program, since their pairs are looked up in a square table."""
MOST_CHOICES = 200_000
"""The most variables that give a block to a worker."""
MOST_MEETINGS = 1_500_000
"""The most pairs of blocks, times the workers who could do both. Each is a row of C5.6."""
MOST_PAIRS = 600_000
"""An exported program with more meetings has three rows for each pair, up to so many."""

# Floating point

FINEST = 100_000
"""The steps in a cycle or an ergonomic limit. One step is ten times the solver's tolerance."""
SLACK = 1e-4
"""A bound of 7.00001 proves 7 workers, not 8."""

# Counting SCIP's work

WORK_PER_TERM = 1e-5
"""The work of building and presolving the program, for each of its terms."""
WORK_PER_PIVOT = 1e-4
"""What a step of the simplex method takes on the smallest program."""
WORK_PER_PIVOT_AND_TERM = 1e-8
"""What a step of the simplex method takes more for each term of the program."""
WORK_BETWEEN_REPORTS = 0.05
"""A work limit is overrun by about this much."""
POLL_SECONDS = 0.01
"""How often the wait for SCIP looks for a stop."""
