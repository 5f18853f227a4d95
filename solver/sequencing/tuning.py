"""The tuning constants of the search for a sequence. A unit of work is about a second of a core."""

# Stretches

LONGEST_STRETCH = 1000
"""Its lateness for 500 workers then takes 2 MB, and stays in the processor's cache."""
SHORTEST_STRETCH = 12
"""A sequence that would have shorter ones is not shared out among threads."""
ROUND_WORK = 0.06
"""For each thread, between two cuts of the sequence. Less spends more time in Python."""
FEWEST_ROUNDS = 24
"""So that even a short annealing passes through many temperatures."""

# Spacing

SPACING_SHARE = 0.4
"""The most of the time that goes to the faults alone, where overload counts too."""
SPACING_WORK = 4e-3
"""Times the square of the workpieces: the most that is worth spending."""
SPACING_TEMPERATURES = 0.11, 0.07
"""In faults of the least weight: each cooling goes from one to the other. A quarter hotter or
cooler, a book that is hard to space takes longer to lose its last faults."""
FIRST_COOLING_WORK, COOLING_GROWTH = 0.05, 1.5
"""A short cooling settles an easy book at once; each further one is longer."""

# Overload

OVERLOAD_WORK = 1e-3
"""Times the square of the workpieces: the most that is worth spending."""
OVERLOAD_TEMPERATURES = 0.18, 0.05
"""In standard deviations of the overload of one workpiece, in a random sequence."""
SAMPLED_CARS = 1000
"""For that deviation."""
PARTNERED_KINDS = 100, 2000
"""With fewer kinds, chance finds good neighbours as soon. With more, few partners are in reach."""
PAIR_WORK, PAIR_WORK_PER_LANE = 5e-8, 5e-11
"""What seeking partners takes, for each two kinds."""
PARTNERS_SHARE, MOST_PARTNERS_WORK = 0.1, 0.4
"""They are sought if that takes at most this share of a cooling, and does not hold up a cancel."""
LEAST_WORK = 0.02
"""For either cost, however few the workpieces."""

# Proofs

AT_ONCE_EFFORT = 1e7
"""Sequences, times workpieces, times workers and rules: up to here enumeration takes a moment."""
MOST_SEQUENCES = 1e14
"""Up to here, branch and bound has a chance once annealing has found a good sequence."""
PROOF_SHARE, PROOF_WORK = 0.5, 5.0
"""The share of the time that is then kept for it, and the most work that it gets."""
