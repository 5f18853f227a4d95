"""The tuning constants of the beam search."""

# Pruning and ranking

MOST_SUBSTITUTES = 12
"""The substitutes kept for each block. More prune little more, and slow every load."""
LEAST_SLACK = 0.05
"""The least slack, in stations. The biases scale with it, and must always break ties."""
SHORT_BLOCK = 0.05
"""Thrift falls by a factor of e with each such share of a cycle that a block takes."""
MEASURE_WEIGHT = 0.9
"""How far a given measure, and not time, ranks the states."""
MOST_SUM_WORDS = 100_000
"""A larger table of the times that loads can have, by block and time, costs more than it prunes."""
STATES_PER_SAMPLE, MOST_SAMPLES, SAMPLE_WIDTH = 32, 16, 2000
"""The size of the sample that is grown at both ends, only to see which has fewer loads."""

# Rounds

MOST_BLOCKS_FOR_ROUNDS = 1000
"""The search keeps a table of the times between every two blocks."""
TYPICAL_NEIGHBOURS = 4
"""A block is expected to bring the mean of so many of the shortest transitions to and from it."""
ROUND_EFFORT_PER_WORK = 3e8
"""Growing rounds counts about one for each block that it looks at. This is a second's."""

# Lone workers with people, margins or a U
MOST_LONE_BLOCKS, MOST_LONE_PEOPLE = 1500, 64
"""Each state looks at every block for every idle person."""
WEIGHING_STEPS, WEIGHING_RATE = 12, 0.5
"""The steps that seek a state's weights of people, and the size of the first."""
PROOF_WIDTH = 1_500_000
"""With people, most of so many states are needless, and only the rest are kept."""
LEAST_SHARE = 0.03
"""This part of a cycle is added to each time in the harmonic mean, lest the quickest be all."""
PRICE_TOLERANCE = 1e-6
"""Prices are doubles, so a state is only ruled out by more than this part of a worker."""
MOST_GROWTH = 20_000
"""A frontier has room for so many states for each of the one before. More is slow to clear."""
LONE_EFFORT_PER_WORK = 1.5e8
"""The enumeration counts about one for each candidate that it looks at. This is a second's."""

# Crews

MOST_IN_CREWS = 20
"""The search goes through every set of the people."""
MOST_FRONTS, MOST_LISTED_LOADS, MOST_KEPT_FRONTS = 1 << 19, 1 << 24, 1 << 23
"""Its tables then take about 200 MB, and ten seconds to fill. The first is a power of two."""
MOST_FRONTS_OF_CREW, MOST_LISTING_EFFORT = 5000, 2e6
"""Past these, precedence leaves so much choice that the tables would be full soon after."""
CREW_EFFORT_PER_WORK = 6e8
"""The search counts about one for each two fronts that it compares. This is a second's."""

# Work and memory

EFFORT_PER_WORK = 1.2e8
"""The enumeration counts its effort, about one for each block that it tries. This is a second's."""
EFFORT_PER_SLICE = 5e6
"""The effort of one call of the kernel. Less notices a stop sooner, and spends more in Python."""
WORK_PER_CALL = 2e-5
"""The work that stands for the time in Python around each call."""
MOST_BYTES = 120e6
"""The memory for the states of one search. More allows a wider beam, and so more proofs."""
