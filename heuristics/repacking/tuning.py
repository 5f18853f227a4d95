"""The tuning constants of repacking. Prices and temperatures are in workers."""

TEMPERATURE = 0.007
"""It never cools, since the changing prices do what heat would."""
PRICE_RATE, PRICE_DECAY = 7e-4, 3.5e-5
"""In each sweep a load's blocks gain the first share of what they lack of a whole worker, and lose
the second of all that they have gained. Faster prices only follow the noise."""
MEASURE_WEIGHT = 0.9
"""How far a given measure, and not time, makes the usual prices."""
TRIES_PER_BLOCK, PARTNERS_PER_TRY = 3, 3
"""The tries of a sweep. With more, the notes of where each block may go get out of date."""
OTHER_SHARE, LONE_TAKING_SHARE = 0.25, 0.6
"""The share of the tries that give two blocks or none, and that of a lone block's with none."""
SCANNED, SLACK_OF_TWO = 64, 0.03
"""A try looks at so many blocks of fitting length. Two may go for one that is a little shorter."""
NOTED_NEARNESS = 0.02
"""A block may go so much of the line past one of its own load, since that load can move too."""
EFFORT_PER_WORK = 1.6e7
"""A try counts one, and each look at the precedence of an exchange two. This is a second's."""
