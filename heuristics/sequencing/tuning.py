"""The tuning constants of the kernels for sequences."""

REVERSALS_IN_16 = 8
"""The share of the moves that reverse a run. The others swap two workpieces."""
LONGEST_REVERSAL = 400
"""A longer one is no likelier to fit, and takes longer to make."""
BATCH = 32
"""So many moves share an allowance and a first workpiece, which cost more to draw than a move."""
FOCUSED_IN_16 = 4
"""The share of the batches that begin at a spacing fault, while the spacing is all that counts."""
PARTNERED_IN_16 = 14
"""The share of the batches that bring partners together, where those were sought."""
PARTNER_SHARE = 0.08
"""This share of all kinds are a kind's partners."""
PARTNER_PASSES = 4
"""So many passes settle what each kind usually costs beside its partners."""
EXACT_WITHIN = 3
"""Workpieces this near affect each other too much for an estimate, and are simply tried."""
MARGIN = 24
"""Workpieces on either side of a stretch, for each copy, that give its ends their lateness."""
DRIFT_STEPS = 8000
"""Lateness is rounded to this share of the longest drift, so that four drifts fit 16 bits."""
LANES = 16
"""The processor takes so many workers at once. Each group of workers is padded to a multiple."""

# Counting work, in the units of `state.tuning.EFFORT_PER_WORK`

SPACING_STEPS_PER_EFFORT = 6
"""A move looks at so many runs for one unit of effort."""
LANES_PER_EFFORT = 56
"""One unit of effort works out the lateness of so many workers for one workpiece."""
