"""Walks and setups in the CP-SAT model. A *round* is a worker's blocks in order, and the way back.

Start with `pairs`. Where no detour is shorter than the direct way, `gaps` states the rule;
elsewhere `arcs` does. `loads` adds what follows from either for a worker's load.
"""
