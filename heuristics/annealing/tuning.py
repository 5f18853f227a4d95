"""The tuning constants of simulated annealing. Temperatures and costs are in workers."""

from taktline.heuristics.state.tuning import EFFORT_PER_WORK, SLICE_WORK

# Cooling

HOT, COLD = 0.015, 0.0005
"""The usual first and last temperature. A hotter start explores more, and forgets more."""
FEWEST_SLICES = 8
"""A cooling has at least so many slices, so that a short one still has several temperatures."""
MOST_OF_BUDGET = 0.9
"""The share of the remaining budget that a cooling plans with, so that it ends cold."""
LONGEST_SWEEP = 4 * SLICE_WORK * EFFORT_PER_WORK
"""The most effort of a sweep. A station with thousands of blocks would keep a cancel waiting."""

# The neighbourhood

NEARBY = 2
"""Half of the targets lie within so many stations, where a swap is likelier to keep precedence."""
NEARBY_FOR_EXCHANGES = 6
"""Exchanges reach further, since one try finds the best exchange with a worker."""
MOST_TARGETS = 4
"""The stations tried for one block. More find a move more often, and leave less time for others."""

SCATTER_COST, SCATTER_POWER = 35.0, 1.2
"""Scatter costs this factor times this power of the temperature. It must hold the zones together in
the heat, and in the cold leave a last task free to go anywhere."""

FOCUS_FULLNESS = 0.9
"""The blocks of a worker who is less full than this are tried more often."""

# People
STAFF_MOVE_SHARE = 0.15
"""The share of the tries that put another person on a seat."""
MOST_PEOPLE_DRAWN = 200
"""The draws for someone who can do a block. A rare skill among very many people may need more."""
STAKE_TO_SET_APART = 2.0
"""What an unfit block must cost before it gets a worker of its own. Cheaper cures come first."""
STAND_IN_SAVING = 0.15
"""About the most that a quicker person saves on a valid seat. Beyond it, an estimate gives up."""

# Prices at stations with a half-empty worker

PRICED_FULLNESS = 0.8
"""A worker who is less full than this has idle time worth moving."""
PRICE_OUT, PRICE_IN = 0.5, -0.2
"""The prices of a cycle of work. From about 2, driving work out breaks other stations."""
PRICE_PERIOD = 40
"""The sweeps in which both prices have a turn. Fewer leave no time for chains of moves."""
PRICE_FALL, PRICED_SWEEPS_FALL = 0.8, 0.9
"""The factors for each sweep without such a worker. A sudden fall would undo the price's work."""

# Prices at stations that stay broken in a repair

STUCK_PENALTY = 20.0
"""From this penalty on, the station's work has a price. Lower makes excess where none is needed."""
STUCK_PRICE = 0.2
"""The price of a stuck station's work, as a share of an excess at the penalty above that."""

# Penalties for broken stations

PENALTY_RISE, PENALTY_FALL = 1.15, 0.98
"""The factors after a broken sweep and a valid one. A fast rise repairs before the cold."""
HIGHEST_PENALTY = 1e4
"""Bounds the rise at a station that stays broken, so that it can fall again once repaired."""

# Annealing for few moves

MOVE_COST_RISE, MOVE_COST_FALL = 1.05, 0.98
"""The factors after a sweep over the cap and one within it. The faster rise keeps most within."""
HIGHEST_MOVE_COST = 2.0
"""The cost of a move can rise above that of a worker, if it takes that to keep a cap."""
CHANGE_PER_MOVE = 0.3
"""The cost of a change of worker within a station, in moves. Moves rank first, so it is below 1."""
LEAST_BLOCK_SIZE = 1e-3
"""The least part of a full load that a block counts as, so that empty ones leave a seat too."""

# Annealing for the second aims

KEPT_MOVE_COSTS = 1.0, 0.5
"""The costs of a move and a change of worker. Both rank first, so they exceed any temperature."""

# Annealing for the overload of the orders

ORDER_OVERLOAD_WEIGHT = 0.8
"""The cost of a worker's worth of overload. A higher one needs heat that leaves plans broken."""
SEQUENCED_VARIANCE, EVENED_DEVIATION = 0.85, 0.53
"""A good sequence evens out a variance that is small beside the drift, and little of a large one.
The first is the share of a large one that counts. It halves at a deviation of the second times the
drift. Both are fitted to the workers of an annealed sequence."""
SEQUENCE_LUCK = 0.1
"""The share of two workers' overload that a move may save on a sequence beyond what is expected.
More runs the sequence for more of the moves."""
SPENT_MOVE_COSTS = 5e-4, 1.5e-4
"""The two costs where the aim may use up the cap on moves. They only keep useless moves out."""
EXPECTED_EFFORT, CARS_PER_EFFORT = 8, 4
"""The effort of an expected overload, and the workpieces that one unit runs a worker through."""
EXCHANGE_SHARE = 0.75
"""The share of the tries that are exchanges. Single blocks suit the workers with idle time."""
EXCHANGE_LUCK = 0.03
"""The share of two workers' overload that an exchange may hope to save, to pay for an excess."""

# Lenient annealing

LENIENT_SHARE = 0.5
"""The share of the work before the wait for a valid plan, which takes from none to many seconds."""
WAITING_TEMPERATURE = 6.5e-4
"""The temperature of the wait. Any colder, the last excess stops moving, and so finds no room."""
LENIENT_PENALTIES = 0.1, 1.5
"""A valid station's first and last penalty. A lower start lets in clashes that never leave."""
LENIENT_RATE = 25.0
"""How fast a broken station's penalty rises, in powers of e for a unit of work, shared among those
stations. More repairs sooner, and gives up more of the aim for it."""
LENIENT_VIOLATION = 0.003
"""The cost of the slightest excess. With less, small ones stay; with more, they gather."""
LENIENT_SLICE_WORK = 0.01
"""The penalties are set between slices."""
