"""How a solve's time is shared among its stages."""

CREW_SHARE = 0.03
"""Of the time, for saving workers once the shortest cycle has been sought. Few can be saved."""
LEAST_CREW_WORK = 1.0
"""Under a short limit, that share would not even reach a first plan."""
