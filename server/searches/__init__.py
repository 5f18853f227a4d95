"""Runs solves on the workers, for calls and jobs alike. Start at `search`.

The `queue` says which of the `waiting` has its turn. `resuming` and `stopwatch` carry a search over
a lost worker or a pause.
"""
