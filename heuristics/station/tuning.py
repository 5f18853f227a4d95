"""The tuning constants of annealing one station."""

HOT, COLD = 0.22, 0.05
"""The first and last temperature, in mean durations of a block."""
TEMPERATURE_FACTORS = 1.0, 0.5, 1.4
"""Successive coolings scale both, since the best temperature differs from station to station."""
COLD_WITHOUT_WAYS = 0.01
"""Without walks and setups, the last excess is a small one that only a colder search removes."""
LONGEST_COOLING = 0.05
"""The most work in one cooling. More is better spent on another start, or another crew."""
MOST_CREWS = 500
"""The most choices of named places that are looked at."""
EFFORT_PER_WORK = 8e7
"""A search counts about one for each block that it looks at. This is a second's."""
