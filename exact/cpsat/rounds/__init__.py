"""Walks and setups in the CP-SAT model. A *round* is a worker's blocks in order, and the way back.

Start with `gaps`, which states the rule on the `pairs` of blocks and allows for `detours`. `loads`
adds what follows for a worker's load.
"""
