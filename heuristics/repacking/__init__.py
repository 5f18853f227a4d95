"""Annealing for simple lines of long blocks, whose stations float. Start with `search`."""
