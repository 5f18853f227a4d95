"""Builds a plan under every rule, station by station. Start with `greedy`."""
