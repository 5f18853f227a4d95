"""Runs the engines as one search. Start with `solve`, which lists its steps.

It compiles a `request`, and runs the `stages`, in which the `engines` take turns on what `search`
shares. `results` reports each balance, and `explain` says why there is none. `checking` and
`studies` are the other two things that a caller can ask for.
"""
