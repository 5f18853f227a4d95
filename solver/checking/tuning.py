"""How hard the times and workers that a balance leaves out are searched for."""

# List schedules

MOST_TRIES = 8
"""With another random order each."""
OFFERS_TO_TRY = 200
"""The tries share so many pairs of a job and a worker for it. After that, CP-SAT is quicker."""
MOST_CANDIDATES = 20
"""Of the jobs that wait for nothing, only the most urgent are weighed against each other."""

# CP-SAT

FIRST_EFFORT = 0.05
"""Of CP-SAT's own time. It grows from round to round, so that a hard station holds up no other."""
TRIM_EFFORT = 0.01
"""For doing with a worker fewer, which no verdict depends on."""
MOST_JOBS = 2000
"""CP-SAT would overrun any time limit on a station with more."""
MOST_ARCS = 250_000
"""Likewise for the pairs of jobs that may follow one another in a round, over all workers."""
