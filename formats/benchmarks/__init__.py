"""The formats of the public benchmark sets: `alb` and `in2`, which share `graph_rows`."""
