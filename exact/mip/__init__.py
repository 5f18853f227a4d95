"""The paper's integer program, solved by SCIP in a process of its own.

Start with `constraints`, which has its rows, and `search`, which runs it.
"""
