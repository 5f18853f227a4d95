"""Simulated annealing. Start with `workers`, which anneals for the fewest workers.

`neighbours` picks a move, `moves` makes it or takes it back, and `cooling` lowers the temperature.
`staff_moves` changes the people, and `legs` the legs of a U.
`aims` anneals for few moves and the second aims, with the `aim_` modules as its counterparts.
"""
