"""The formats of the public benchmark sets: `alb` and `in2`, which share `graph_rows`.

`alb_floor` has the sections for setup times and sides.
"""
