"""Measures rebalancing, the second aims and the shortest cycle against their targets."""
