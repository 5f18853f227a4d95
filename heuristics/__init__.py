"""The engines that find balances fast, compiled with numba.

`construction` and `beam` build plans, `annealing` improves them, and `genetic` crosses them.
They work in the arrays of `state`. `kernels` compiles them, and keeps the machine code.
Each folder's tuned numbers are in its `tuning`.
"""
