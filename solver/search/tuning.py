"""The tuning constants of what the engines share. A unit of work is about a second of one core."""

# The scheduler

TURN_WORK = 1e-3
"""Each turn is charged this much more work, for cutting a window out and pasting it back."""
SUCCESS_BOOST = 4.0
"""A turn that improves the plan multiplies its engine's share by this. More follows a run of
successes further, and leaves the other engines less."""
BOOST_HALF_LIFE = 0.1
"""The boost halves with each such part of the whole search's work that its engine spends."""

# Stopping

GRACE = 0.6
"""Seconds that a step may run on after the deadline or a cancel. More loses fewer results that
were nearly done, and answers later."""
LEAST_PROGRESS = 0.002
"""A figure must fall by this share of itself to put off a stall, or tiny gains would never end."""

# The places that are searched

LARGE_CREW = 8
"""So many places at a station are always searched. Empty ones slow every move a little."""
CREW_HEADROOM = 2.5
"""Places for each worker of the busiest station's estimate, since work does not spread evenly."""
MOST_PLACES_NEEDED = 0.92
"""The share of all places from which construction leaves too much idle time to repair the line."""
STATIONS_PER_USED = 1.5
"""An open-ended line gets so many stations for each in use, to add a worker anywhere along it."""

MEASURE_WEIGHT = 0.7
"""How far the prices of the packing bound, and not time, decide how full a worker is."""

# Windows

FIRST_WORK_PER_BLOCK = 1e-4
"""A window's first annealing has little work, so that all of a long line improves early."""
WORK_GROWTH = 0.5
"""Each annealing of a window takes this part of the work that its stations have had so far.
Slower cooling finds better plans, and the growth suits it to any time limit."""
MOST_WORK_PER_BLOCK = 10.0
"""The growth ends here, at about an hour for a window. An annealing that ends early is allotted
more each time too, so without a limit the counts would overflow."""
LEASE_SHRINKAGE = 3
"""A window may be this many times smaller than asked for. Past that, it overlaps other threads'."""

LENT_SHARE = 0.6
"""The share of the idle people that a window takes while no other has any."""

# Related stations: the weights with which they are drawn. Nearness has 1 in all.

NEAR_DISTANCE = 2.0
"""A station this far away has half the weight for nearness that it would have at no distance."""
ROOM_WEIGHT = 2
"""The total weight of the stations with idle time that the centre's blocks can reach."""
EXCHANGE_WEIGHT = 30.0
"""The weight of each station that has given a task to the centre, or taken one. It is high, since a
move can only be undone in a window that has both."""

# Relaxations

MOST_LINKED_BLOCKS = 50
"""A relaxation stops growing here. A larger one holds more conflicts, and is slower to refute."""
