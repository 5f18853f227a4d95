"""The tuning constants of the engines' turns.

A *share* is an engine's weight in the scheduler, where annealing has 1. A *start* is the work that
the others do before its first turn; a unit of work is about a second of one core. Windows are in
blocks, and temperatures in multiples of annealing's usual ones. A pair is a range that each turn
draws from, since no one value suits every line.
"""

# The first plan

MOST_START_BREAKAGE = 1.5
"""From this breakage for each worker of a given start, a constructed plan is the better start."""

# Beam search, from each end and from both

BEAM_SHARE, BEAM_SHARE_NEAR_BOUND = 0.3, 1.5
"""One worker above the bound the beam's share is high, since a plan or a proof ends the search."""
BEAM_FULL_SHARE_BLOCKS, MOST_BEAM_SHARE = 800, 6.0
"""Near the bound, the share is higher on a line shorter than this, where a wide beam is quick."""
BEAM_EFFORT, BEAM_EFFORT_GROWTHS = 20000, (1.23, 30)
"""The effort for one state at first, and its growth after a search that dropped states, and one
that did not. A proof needs every load listed; more effort for each state leaves less for width."""
MOST_BEAM_EFFORT = 3e7
"""A quarter of a second, in which the kernel does not look at the budget."""
BEAM_BIASES, MEASURED_BEAM_BIASES = (1.0, 100.0), (0.3, 3.0)
"""A low bias ranks states by idle time, a high one by the blocks that are left. The prices of the
packing bound already say which blocks are hard to place."""
BEAM_PROOF_START, BEAM_PROOF_SHARE = 0.1, 10.0
BEAM_PROOF_WIDTHS, PROOF_WIDENING, WIDENED_STATIONS = (5000, 1_000_000), 8, 200
"""The first width is quicker to set up, and often does. A proof may have several times the width of
another beam. On a long line it has less, since many levels would fill."""
PROMISES_WITH_PEOPLE = 0.25, 4.0
"""With people, a factor on the share of the other beams, and of that from the narrower end. There
the choice is small while the most people are idle."""
BEAM_CAUTIONS = 0.08, 0.5
"""At 0, a state counts on each block's quickest person, which precedence seldom allows."""
MOST_THRIFTY_IDLE, FEWEST_SHORT_BLOCKS = 0.4, 8
"""Thrifty beams run where less than this share of a cycle is idle in all."""
THRIFTY_START, THRIFTY_SHARE, THRIFTY_EFFORT, THRIFTY_LEVELS = 0.02, 6.0, 50_000, 10
THRIFTY_WIDTHS, THRIFTS, THRIFTY_URGENCIES = (8, 300), (5e-4, 3e-2), (0.3, 30.0)
"""Success is a matter of luck, so many narrow beams do better than a wide one."""
PEOPLE_PROOF_START_PER_SQUARED_BLOCK, PEOPLE_PROOF_SHARE = 4e-5, 30.0
"""Where there is a plan, a narrow beam mostly finds it before that. The share keeps a way that
has run out of room from holding up the next."""
ROUND_BEAM_SHARE = 5.0
"""Each end has this share. On lines with setups, the search of rounds finds most best balances."""
ROUND_BEAM_FIRST_WIDTH, ROUND_BEAM_GROWTH = 32, 1.5
"""Slow growth tries more biases; a beam below the first width costs little but Python."""
ROUND_PROOF_WIDTHS = (600, 100_000), (4000, 800_000)
"""After a beam of the first width has failed, one of the second seeks a proof. On a long line it
soon gives up."""
ROUND_BEAM_BIAS_EXPONENTS = -2, -0.5
"""The longest block, or one that holds up all, is worth such a power of ten beyond its time."""
ROUND_BEAM_TRANSITION_SHARES = 0.5, 1.5
"""How much of its typical transition a block counts as its own work."""

# Repair by sampled construction

RESAMPLING_START_PER_BLOCK, RESAMPLING_SHARE = 1.5e-4, 8.0
"""Annealing repairs most plans before that, and spares workers as it does. Of those that it does
not, nothing else repairs many."""
RESAMPLING_WINDOWS = 1000, 8000
"""A smaller window is built more quickly, but seldom holds the slack that a repair needs."""
RESAMPLING_PASSES = 5
"""The passes' breakage goes up and down, and a valid plan mostly comes within so many."""
RESAMPLING_WIDTH, MOST_RESAMPLING_WIDTH = 2, 6
"""The states kept at each station: one more is allowed after each turn that left its window broken.
Most repairs are quickest with two, and a long stretch with no slack needs more."""

# Repair of a line that needs nearly all its places

FULL_LINE_SHARE = 5.0
"""Nothing else carries an excess far, and the turns of the others hold up its kernels."""
FULL_LINE_HOT, FULL_LINE_COLD = (0.0035, 0.007), 0.002
"""The temperatures, in workers. Hotter breaks as much as it repairs, and colder hardly moves."""
SOFTNESSES = 15, 40
"""How many times cheaper the slightest excess is. More lets it spread, and less gathers it."""
AMPLE_IDLE, LEAST_HEAT_FACTOR = 0.003, 0.25
"""With less of the places' time idle, heat, softness and the rise of the penalties fall in
proportion, down to this share."""
TRIES_PER_FOCUS = 1.0
"""A sweep's tries for each seat in the focus are this over the idle share. With few seats broken, a
sweep of all blocks would let their penalties rise only after most of the repair's time."""
REPAIR_EXCHANGE_SHARE = 0.5
"""Exchanges only go downhill, so it takes the other moves to keep the loads changing."""
FULL_LINE_GATHERING_CHANCE, GATHERING_SOFTNESS = 0.25, 3
"""With ample idle time, so many turns also gather it, which makes room for a long block. With less,
such a turn takes seconds and repairs little."""
FEW_BROKEN_STATIONS = 7
"""A turn that gets down to so many ends, since the last ones often need a forced move."""

# Repair by forced moves

FORCED_MOVE_START, FORCED_MOVE_SHARE = 0.25, 3.0
"""The share is divided by the broken stations: while there are many, annealing still gains."""
FORCED_MOVE_WINDOWS = 200, 1500
"""A small window is repaired quickly, and a large one has more room to offer."""
FORCED_MOVE_WORK_PER_BLOCK, RANGES_WORK_PER_BLOCK = 8e-5, 1e-5
"""The work of the annealing, and that of finding out what the move takes along."""

# The packing bound

PACKING_BOUND_START, PACKING_BOUND_SHARE = 0.1, 3.0
"""Many lines are settled sooner than GLOP is loaded. The others gain from its prices early."""
MOST_BLOCKS_TO_PRICE, MOST_BLOCKS_PER_WORKER = 1500, 3.5
"""With more blocks for each worker, pricing takes far longer and seldom beats the sum of times."""
BLOCKS_ALWAYS_PRICED = 20
"""So many more blocks are allowed in any case, since a short line is priced in no time."""
MOST_BLOCKS_WITH_EXTRAS = 300
"""Margins and transitions are priced up to this size, since no sum knows how they add up."""
MOST_PRICING_ROUNDS, MOST_PRICING_WORK = 60, 2.0
"""These limits are about four times what a line of 1,000 long tasks takes."""
FIRST_LOADS_FULLNESS = 0.9
"""The program starts with each block's fullest load, if that is so full."""
COVER_TOLERANCE = 1e-3
"""Prices whose sum is within this part of a worker of the optimum are as good as any."""
CROSSINGS_START_PER_BLOCK, CROSSINGS_SHARE = 2.5e-3, 25.0
"""The limits on crossing pairs wait for a good plan, near which few are needed."""
USUAL_CROSSINGS = 200
"""With so many limits the share is halved. Those that raise the bound mostly come first."""
LOSS_PER_STATION, WORK_PER_PAIR = 1e-4, 2e-8
"""The distance of a pair's blocks only breaks ties. Each round looks at all pairs."""

# Repacking

REPACKING_SHARES = 0.001, 0.03
"""The share for each block, before and after the packing bound has prices. On a long line nothing
else comes near it then. A short one is soon solved, and waits for a proof."""
NEW_LEGS_CHANCE = 0.15
"""On a U so many turns take up a shared plan that is just as good, since others change its legs."""
REPACKING_WORK_PER_BLOCK = 1e-4
"""A turn's work. The next turn goes on where it stopped."""

# Annealing

LONG_WINDOWS = 1000, 3000
"""Idle time must be gathered from many workers to free one."""
WHOLE_LINE_CHANCE = 0.9
"""So many turns on a broken plan take the whole line, since the room may be anywhere."""
SORTING_CHANCE, SORTING_TEMPERATURES = 0.8, (0.08, 0.001)
"""With walks, so many turns begin hot enough to give each worker a zone. They are in workers."""
SORTING_DELAYS = 5e-5, 1e-3
"""The work for each block in cooler turns before that, in a constructed plan and in a given start.
Those gain at once, and a short hot turn would only undo a good start."""
SORTING_WORK_GROWTH = 2.5
"""Such a turn forgets the plan, so most of the time must go to the last one."""
SCATTER_FACTORS = 1.0, 2.0
"""More scatter cost gives shorter walks, and leaves more idle time where nobody can use it."""
SOFT_REPAIR_CHANCE = 0.85
"""So many repairs look at nothing but the violations. The others save workers as they go."""

# Removal of workers

REMOVAL_SHARE = 6.0
"""The share is divided by the failures, so that other engines take over where it gains nothing."""
MOST_REMOVAL_GAP = 0.05
"""Further above the bound than this share of the workers, plain annealing saves them faster."""
REMOVAL_WINDOW, SPARE_WORKERS_IN_WINDOW = 8000, 2.2
"""The last workers of 300 stations take the idle time of all of them. On a longer line, a window
grows until it has so many of the workers above the bound."""
REMOVED_GAP = 0.25
"""This share of a window's workers above the bound goes at once, until that fails."""
REMOVAL_WORK_PER_BLOCK, CLOSE_GAP = 1e-4, 0.006
"""The work of a repair within that gap, which is added again for each failure. Further off, a
repair is quick or else is held up by a rule, so the work is less in proportion."""
REMOVAL_HEAT_POWER = 1.6
"""Where little is idle, a removal must be colder still than a repair, which starts from more."""
IDLE_NOISE = 0.1
"""The noise on a crew's idle time, in workers, grows with failures: the idlest may spare none."""

# Genetic search

GENETIC_START = 0.3
"""Many lines are settled sooner than DEAP is loaded."""
GENETIC_FULL_SHARE_BLOCKS = 300
"""On a longer line the share falls with the square of the length, as each child costs more."""
GENETIC_SHARE_WITH_LONG_BLOCKS = 16.0
"""Where the packing bound has prices and the stations are alike, plans fall into many parts."""
FOUNDER_CHANCE = 0.6
"""On a simple line with prices, this share of the new members comes from a beam search."""
FOUNDER_WIDTH, FOUNDER_WIDTH_PER_WORK = 15, 10
"""A founder's beam is wider the more work the genetic search has had."""
FOUNDER_STATIONS = 1.05
"""A founder's stations for each worker of the shared plan. With fewer, its beam often fails."""
MOST_BLOCKS_TO_BREED = 1500
"""On a longer line, a population costs more than all the time that there is."""

# CP-SAT, in all its uses

LATEST_CP_SAT_START = 1.0
"""CP-SAT is slow to load, so the heuristics go first, but for no longer than this."""
CP_SAT_START_PER_BLOCK = 0.01
"""Windows and relaxations start later on a longer line, where annealing gains for longer."""

# CP-SAT on windows

LNS_SHARE, LNS_SHARE_WHILE_BROKEN = 0.04, 0.5
"""A repair may need only a few stations, but saving a worker seldom does."""
VALID_LNS_START_PER_BLOCK = 3e-3
"""The start while the plan is valid. Before that, loading CP-SAT takes more than its share."""
LNS_FIRST_BLOCKS, LNS_FEWEST_BLOCKS = 25.0, 5
LNS_GROWTH, LNS_SHRINKAGE = 1.1, 0.9
"""A window grows after a search that finished and shrinks otherwise, so about half finish."""
LNS_FIRST_WORK, LNS_WORK_GROWTH = 0.1, 0.05
"""A turn's work, and the part of all earlier turns' that is added, to afford larger windows."""

LNS_IDLE_PEOPLE = 20
"""The most idle people who come along with a window. Each adds a clause to every placement."""

# CP-SAT on the whole line

PROOF_START_PER_SQUARED_BLOCK = 1e-4
"""A tiny line is proven at once, and a larger one is better given a good plan first."""
PROOF_START_PER_BUILDING_WORK = 3
"""With walks or setups CP-SAT starts later still, so that writing its model is a small part."""
PROOF_FIRST_WORK = 0.5
"""Each turn starts afresh with this and all earlier turns' work, so about half goes to the last."""
PROOF_FULL_SHARE_BLOCKS = 100
"""On a longer line the share falls with the square of the length, as a proof gets less likely."""
MOST_BLOCKS_TO_PROVE = 400
"""On a longer line the time is left to the heuristics."""

# Proof of infeasibility

REFUTATION_SHARE, REFUTATION_DECAY_WORK = 0.5, 0.5
"""After so much work of its own, its share is halved; after twice that, a third; and so on.
A small conflict is found early or not at all."""
REFUTATION_TRIAL_WORK, REFUTATION_STEP_WORK = 0.1, 2
"""The work for one relaxation, which is added again after each step of its own work. Less tries
more relaxations, and leaves more of them undecided."""

# Move reduction and repair

MOVE_REDUCTION_WINDOWS = 30, 600
"""A small window undoes simple moves quickly, and a large one chains of them."""
REPAIR_WINDOWS = 60, 600
"""A small window repairs quickly, and a large one has more room to offer."""
SAVING_WINDOWS = 200, 2000
"""A worker's tasks need many places to go to, the more the tighter the line."""
MOVE_COSTS = 0.01, 0.15
"""The cost of a move, in workers. A low one finds fewer workers, and a high one fewer moves."""
MOVE_TEMPERATURES = 0.15, 0.6
"""The first temperature, in move costs. Above this range, a window forgets the current balance."""
MOVE_COLD_DIVISOR = 30
"""The last temperature is the move cost over this, at which no needless move is accepted."""
MOVE_WORK_PER_BLOCK = 3e-5, 3e-4
"""Short annealings visit more windows, and long ones find the harder savings."""
EVICTION_COSTS = 2.0, 30.0
"""The cost of a full load on a worker who is to go. Above 2, others are overloaded at first."""
FIRST_MOVE_QUOTA = 30
"""What a window may spend at first. On a tight line, it takes about so many to save a worker."""
MOVE_REDUCTION_CHANCE = 0.3
"""This share of the turns at saving workers takes tasks back, each of which frees a move."""

# Saving workers in a rebalancing

SAVING_SHARE = 2.0
"""Saving has this share beside repair, which finds the savings that take only a few moves."""
FIRST_SAVING_MOVE_COST, LAST_SAVING_MOVE_COST = 0.008, 0.0005
"""At the first cost of a move a saving moves dozens of tasks, and at the last many hundreds."""
SAVING_MOVE_COST_FALL = 0.8
"""The factor after a pass that saves nobody. A faster fall saves sooner, with more moves."""
SAVING_TEMPERATURES = 0.002, 0.001
"""The first and last temperature are low. The stations' prices keep the plan moving even so."""
SAVING_WORK_PER_BLOCK = 4e-4
"""Each pass starts afresh, so it must be long enough to gather a worker's idle time."""

# Station reduction

CLOSING_WINDOWS = 60, 600
"""A larger window has more free places for the closed station's crew, and anneals more slowly."""
CLOSING_NOISE = 1, 3
"""A factor on each crew, so that the smallest is closed most often, but not always."""
CLOSING_TEMPERATURES = 1, 4
"""Closing starts hotter than usual, since a whole station's work must find new places."""

# Levelling

LEVELLING_WINDOWS = 1500, 3000
"""Idle time has to spread far to even out."""
LEVELLING_TEMPERATURES = 0.2, 2
"""A cool start refines the loads as they are, and a hot one can shift longer tasks."""
LEVELLING_COLD_DIVISOR = 5
"""Levelling ends colder than usual, since the last differences in load cost very little."""
EVEN_SPREAD = 0.035
"""Loads that differ by no more than this share of the cycle are left to plain annealing."""
SHORT_BLOCK_QUANTILE = 0.1
"""Loads within this quantile of the block times count as even, since few blocks fill the gap."""
SLIGHT_GAIN = 0.01
"""A peak lower by less than this share of the cycle is not worth more uneven loads."""
REPACK_CHANCE = 0.85
"""The chance of a repack, while the loads are uneven and the last turn gained nothing."""
REPACK_PEAKS = 0.6, 1
"""The shorter cycle, between the mean load and the peak. A lower one seldom packs a full line."""
REPACK_WORK_FACTOR, AFTER_REPACK_WORK_FACTOR = 2, 0.4
"""The work of packing, and of the levelling after it, next to a plain levelling's."""
REPACK_TEMPERATURES = 1, 4
"""A repack is hot enough to change crews and shift long tasks. From hotter, it seldom packs."""
AFTER_REPACK_TEMPERATURES = 0.3, 2
"""The levelling after it is cool enough to keep the lower peak that the packing has found."""

# Overload, and extra workers

OVERLOAD_WINDOWS = 300, 2000
"""A task needs many workers within reach to find one whose options offset its own."""
OVERLOAD_CUTS = 4
"""With more cuts to choose from, pass after pass would cut the line at the same stations."""
OVERLOAD_VIOLATION = 100.0
"""The cost of the slightest excess, which no saving pays for, unless the annealing is lenient."""
MOST_LENIENT_IDLE, LEAST_LENIENT_WORK_PER_BLOCK = 0.01, 8e-3
"""With more idle time, enough moves fit as they are. With less work, the excess often stays."""
MOST_CARS_IN_WINDOW = 2000
"""A balance is fitted to a sequence up to this long. Of a longer book, so many are sampled."""
KEPT_ROUNDS = 1 << 14
"""The overload of so many workers is remembered. A window leaves most of them as they were."""
OVERLOAD_WORK_PER_BLOCK = 5e-6
"""The work of ranking a window's result, for each block of the whole line."""
MOST_SPLITS = 200
"""The splits tried for one extra worker. On a line with no free place, each is a long shot."""

# The repair of a hand-made balance

LOCAL_REPAIR_WINDOWS = 60, 600
"""The blocks of a window. A small one repairs quickly, and a large one has more room to offer."""
FEW_STATIONS_CHANCE = 0.95
"""The share of the turns that take two or three stations in place of such a window."""
MOVES_BEFORE_HIRING = 8
"""The most moves for each broken station that are better than one more worker."""
WORK_BEFORE_HIRING, HIRING_SHARE = 1e-3, 0.4
"""The trial with today's workers has this work for each block of the largest window and each broken
station, and leaves this share of the time."""
UNDOING_WINDOWS = 30, 120
"""The blocks of a window in which moves are taken back. A repair has touched few stations."""
UNDOING_WORK = 1e-4
"""The stall work of taking needless moves back, for each block of the largest window."""
