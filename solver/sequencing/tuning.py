"""The tuning constants of the search for a sequence. A unit of work is about a second of a core."""

# Stretches

LONGEST_STRETCH = 1000
"""The most workpieces in a stretch, whose lateness for 500 workers then fits a core's cache."""
SHORTEST_STRETCH = 12
"""A sequence that would have shorter stretches is not shared out among threads."""
ROUND_WORK = 0.06
"""Each thread's work between two cuts of the sequence. Less spends more time in Python."""
FEWEST_ROUNDS = 24
"""The fewest rounds, with which even a short annealing passes through many temperatures."""

# Spacing

SPACING_SHARE = 0.4
"""The most of the time that goes to the faults alone, where overload counts too."""
SPACING_WORK = 4e-3
"""The most work that is worth spending on the faults, for each pair of workpieces."""
SPACING_TEMPERATURES = 0.11, 0.07
"""The first and the last temperature, in faults of the least weight. A quarter hotter or cooler, a
book that is hard to space takes longer to lose its last faults."""
FIRST_COOLING_WORK, COOLING_GROWTH = 0.05, 1.5
"""A short cooling settles an easy book at once; each further one is longer."""

# Overload

OVERLOAD_WORK = 1e-3
"""The most work that is worth spending on the overload, for each pair of workpieces."""
OVERLOAD_TEMPERATURES = 0.18, 0.05
"""The first and the last temperature, in standard deviations of one workpiece's overload."""
SAMPLED_CARS = 1000
"""The workpieces of the random sequence on which that deviation is measured."""
PARTNERED_KINDS = 100, 2000
"""With fewer kinds, chance finds good neighbours as soon. With more, few partners are in reach."""
PAIR_WORK, PAIR_WORK_PER_LANE = 5e-8, 5e-11
"""What seeking partners takes, for each two kinds."""
PARTNERS_SHARE, MOST_PARTNERS_WORK = 0.1, 0.4
"""Partners are sought if that takes at most this share of a cooling, and so much work."""
LEAST_WORK = 0.02
"""The least work for either cost, however few the workpieces."""

# Proofs

AT_ONCE_EFFORT = 1e7
"""The most sequences, times workpieces, times workers and rules, that are enumerated at once."""
MOST_SEQUENCES = 1e14
"""Up to so many sequences, branch and bound has a chance once annealing has found a good one."""
PROOF_SHARE, PROOF_WORK = 0.5, 5.0
"""The share of the time that is then kept for it, and the most work that it gets."""
