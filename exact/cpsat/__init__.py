"""CP-SAT, on a window or on the whole line.

Start with `constraints`, which has a function for each rule, and `search`, which runs the model.
`teams` has the times of people, and `margins` the safety margins.
"""
