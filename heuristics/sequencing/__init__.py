"""Searches for the order in which to launch the workpieces.

`annealing` swaps workpieces and reverses runs of them, in some `stretches` of a sequence. `spacing`
and `lateness` price those moves, and `partners` suggests them. `enumeration` proves the best
sequence of a small book.
"""
