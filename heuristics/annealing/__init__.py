"""Simulated annealing: for fewer `workers`, and for the other `aims`."""
