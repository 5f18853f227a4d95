"""The formats of the public benchmark sets: `alb`, `in2` and `csplib`, which share `graph_rows`.

`alb_floor` has the sections for setup times and sides.
"""
