"""Runs solves on the workers, for calls and jobs alike. Start at `search`.

The `queue` says whose turn it is. `resuming` and `stopwatch` carry a search over a lost worker.
"""
