"""The order in which the workpieces go down a balanced line.

`problem` is what the search sees, and `bounds` what no sequence can beat. `costs` reads the line
and the solution alone and shares nothing with those two, so that `checker` can judge their results.
"""
