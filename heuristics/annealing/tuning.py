"""The tuning constants of simulated annealing. Temperatures and costs are in workers."""

from taktline.heuristics.state.tuning import EFFORT_PER_WORK, SLICE_WORK

# Cooling

HOT, COLD = 0.015, 0.0005
"""The usual first and last temperature. A hotter start explores more, and forgets more."""
FEWEST_SLICES = 8
"""So that even a short annealing passes through several temperatures."""
MOST_OF_BUDGET = 0.9
"""The share of the remaining budget that a cooling plans with, so that it ends cold."""
LONGEST_SWEEP = 4 * SLICE_WORK * EFFORT_PER_WORK
"""In effort. One sweep of a station with thousands of blocks would keep a cancel waiting."""

# The neighbourhood

NEARBY = 2
"""Half of the targets lie within so many stations, where a swap is likelier to keep precedence."""
NEARBY_FOR_EXCHANGES = 6
"""One try finds the best exchange with a worker, so the nearest few are soon used up."""
MOST_TARGETS = 4
"""Stations tried for one block. More find a move more often, and leave less time for the others."""

FOCUS_FULLNESS = 0.9
"""The blocks of a worker who is less full than this are tried more often."""

# Prices at stations with a half-empty worker

PRICED_FULLNESS = 0.8
"""A worker who is less full than this has idle time worth moving."""
PRICE_OUT, PRICE_IN = 0.5, -0.2
"""For a cycle of work. From about 2, work is driven out at the cost of breaking other stations."""
PRICE_PERIOD = 40
"""Sweeps for one turn of each price. Fewer leave no time for the chains of moves that it takes."""
PRICE_FALL, PRICED_SWEEPS_FALL = 0.8, 0.9
"""For each sweep without such a worker. A price that fell at once would undo its own work."""

# Prices at stations that stay broken in a repair

STUCK_PENALTY = 20.0
"""From this penalty on, the station's work has a price. Lower makes excess where none is needed."""
STUCK_PRICE = 0.2
"""Of what an excess would cost at the rest of its penalty."""

# Penalties for broken stations

PENALTY_RISE, PENALTY_FALL = 1.15, 0.98
"""For each sweep that a station is broken, or is not. A fast rise repairs it before the cold."""
HIGHEST_PENALTY = 1e4
"""Bounds the rise at a station that stays broken, so that it can fall again once repaired."""

# Annealing for few moves

MOVE_COST_RISE, MOVE_COST_FALL = 1.05, 0.98
"""For each sweep over the cap on moves, or within it. The faster rise keeps plans mostly within."""
HIGHEST_MOVE_COST = 2.0
"""More than a worker: whatever it takes to keep a cap."""
CHANGE_PER_MOVE = 0.3
"""The cost of a change of worker within a station, in moves. Moves rank first, so it is below 1."""
LEAST_BLOCK_SIZE = 1e-3
"""The least part of a full load that a block counts as, so that empty ones leave a seat too."""

# Annealing for the second aims

KEPT_MOVE_COSTS = 1.0, 0.5
"""Of a move and of a change of worker. Far above any temperature, since both rank first."""

# Annealing for the overload of the orders

ORDER_OVERLOAD_WEIGHT = 0.8
"""For a worker's worth of it. With more, the temperatures that it needs leave plans broken."""
SEQUENCED_VARIANCE, EVENED_DEVIATION = 0.85, 0.53
"""A good sequence evens out a variance that is small beside the drift, and little of a large one.
The first is the share of a large one that counts. It halves at a deviation of the second times the
drift. Both are fitted to the workers of an annealed sequence."""
SEQUENCE_LUCK = 0.1
"""The share of two workers' overload that a move may save on a sequence beyond what is expected.
More runs the sequence for more of the moves."""
SPENT_MOVE_COSTS = 5e-4, 1.5e-4
"""As `KEPT_MOVE_COSTS`, where the aim may use the cap on moves. They keep useless moves out."""
EXPECTED_EFFORT, CARS_PER_EFFORT = 8, 4
"""The effort of an expected overload, and the workpieces that one unit runs a worker through."""
EXCHANGE_SHARE = 0.75
"""Of the tries. The others move or swap single blocks, which suits the workers with idle time."""
EXCHANGE_LUCK = 0.03
"""The share of two workers' overload that an exchange may hope to save, to pay for an excess."""

# Lenient annealing

LENIENT_SHARE = 0.5
"""Of the work, before it waits for a valid plan. The wait takes from none to many seconds."""
WAITING_TEMPERATURE = 6.5e-4
"""Any colder, the last excess stops moving from worker to worker, and so finds no room."""
LENIENT_PENALTIES = 0.1, 1.5
"""The first and the last, of a valid station. A lower start lets in clashes that never leave."""
LENIENT_RATE = 25.0
"""In powers of e for a unit of work, shared among the broken stations: how fast a station's own
factor on that rises. More repairs sooner, and gives up more of the aim for it."""
LENIENT_VIOLATION = 0.003
"""The cost of the slightest excess. With less, small ones stay; with more, they gather."""
LENIENT_SLICE_WORK = 0.01
"""The penalties are set between slices."""
