"""Finds workers and an order for the tasks of one station, where a balance leaves them out.

`annealing` is the search, and `costs` judges its tries. A line's annealing moves single blocks,
and mostly fails on a full station with walks. This one moves whole runs of a round.
"""
