"""The tuning constants of the stages. A unit of work is about a second of one core."""

from typing import NamedTuple

# The shortest cycle

PROBE_WORK_PER_BLOCK, LEAST_PROBE_WORK = 2e-4, 0.02
"""The work of the first probe of a cycle. It is small, since a probe that fails uses all of it."""
FIRST_STRIDES = 0.01, 0.27
"""The first stride, as a share of the bound, on a short line and on a long one. A longer stride
finds a plan sooner, but a worse."""
STRIDE_FACTOR = 3
"""A failure lengthens the stride by this until there is a plan, and shortens it afterwards."""
SUCCESS_STRIDE_FACTOR = 2
"""A success lengthens the stride by less, since a failure costs more than a success."""
PROBE_WORK_GROWTH, LAST_PROBE_WORK_GROWTH = 1.6, 3
"""A probe's work grows so after a failure, and by more once no easier cycle is left to try."""
BOUND_STRIDE_FACTOR = 8
"""The stride grows so when the quick bounds rule out a cycle, as each trial is a compile."""
MOST_BLOCKS_ONLY_PROBED = 1200
"""On a longer line, hardly a probe has the time to succeed near the shortest cycle."""
NEAR_BOUND = 2.0
"""A first cycle that is so many times the bound is no guide to the shortest, and is bisected."""
APPROACH_SHARE, HOPEFUL = 0.6, 0.78
"""This share of the time goes to a hopeful cycle, which is at least that share of the first."""
SPARE_WORKERS, APPROACHED_STRIDE = 0.5, 0.003
"""The cycle is lengthened for so many workers more than the excess. Later strides are short."""
LENGTHENED_WORK_FACTOR = 2
"""Gathering the idle time that a longer cycle brings has the work of so many probes."""
CREW_SHARE = 0.03
"""The share of the time for saving workers after the search for the cycle. Few can be saved."""
LEAST_CREW_WORK = 1.0
"""The least work for saving them. Under a short limit, the share would not reach a first plan."""

# The fewest workers, in a rebalancing. A *free* search is one that ignores moves.

REPAIR_SHARE = 0.75
"""Repair's share of the time if a free search may follow. More favours few moves over workers."""
REPAIR_STALL_WORK = 5e-4
"""Repair's stall work for each block. More saves with fewer moves, and delays the free search."""
FREE_SEARCH_MOVES = 0.5
"""A free search moves well over this share of the tasks, so under a lower cap it is of no use."""
FREE_SEARCH_SPARES = 0.5
"""The share of the time that it leaves to repair under a cap, which its plans may all exceed."""

# The second aims


class AimEffort(NamedTuple):
    """How hard an aim is pursued."""

    share: float
    """The share of the whole search's time that the search for fewer workers leaves to the aim."""
    stall_work: float
    """The work for each block after which annealing for the aim has stalled. See `Stall`."""
    most_blocks: int
    proof_work: float
    """Up to so many blocks, CP-SAT has so much work for each figure, beside the heuristics."""


LIGHT_EFFORT = AimEffort(share=0.04, stall_work=1e-4, most_blocks=12, proof_work=0.06)
"""The effort for levelling, which every solve does unasked."""
FULL_EFFORT = AimEffort(share=0.25, stall_work=4e-3, most_blocks=50, proof_work=2.0)
"""The effort for moves and the other aims, which the caller has asked for."""
MOST_AIMS_SHARE = 0.5
"""The largest share of the time for all aims together. The number of workers matters more."""
LEAST_LEVELLING = 1.0
"""The work and the seconds that levelling may have, however short the time limit."""
LEAST_STALL_WORK = 0.003
"""The least stall work, which gives a tiny line more than one turn."""
UNEVEN_STALL_WORK = 0.06
"""The stall work for each block, while loads that could be level are far from it."""
MOST_BLOCKS_WITHOUT_HEURISTICS = 400
"""Where CP-SAT is the only engine for the aims, it gets larger lines than `most_blocks`."""

# The overload of the orders

OVERLOAD_EFFORT = FULL_EFFORT._replace(share=MOST_AIMS_SHARE)
"""Overload is worth several workers on most lines, which is more than a longer search saves."""
AMPLE_WORKERS_TIME, MOST_OVERLOAD_SHARE = 60.0, 0.75
"""Once the workers have had the default limit, further time goes to overload, up to this share."""
JOINT_WORK, LEAST_JOINT_WORK = 2e-3, 0.1
"""The most work that pays, for each pair of a block and a workpiece, and the least in all."""
SPACING_SHARE = 0.25
"""The most of the aim's time that goes to the spacing faults."""
EXPECTED_SHARE = 0.5
"""The share of the remaining time that goes to the expected overload."""
EXPECTED_PASSES = (1, 0.0015), (20, 0.003)
"""Each pass's part of that time, and its first temperature. A short one gives an early result."""
FIRST_SEQUENCE_SHARE = 0.08
"""The share of the time that is then left which goes to the first sequence."""
JOINT_TURNS = (3, 8e-4, 0.6), (3, 7e-4, 0.45), (1, 3e-4, 0.3)
"""Each turn's part of the rest, the balance's first temperature, and the sequence's as a share of
the usual. Two are long and warm enough to be lenient."""
TURN_BALANCE_SHARE = 0.65
"""The balance's share of each turn's work. It gains more in a turn than the sequence."""
OVERLOAD_COLD = 1.5e-4
"""The balance's last temperature."""

FEWEST_BLOCKS_STARTED_STRAIGHT, STRAIGHT_SHARE = 30, 0.3
"""From so many blocks on, a U with groups first gives this share of its time to a straight line."""
