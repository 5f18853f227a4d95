"""Where the tables of a file are. Start with `table_file`, and then `table`.

`header` finds a table's header, `sideways` turns it upright, and `matrix` knows a matrix of arcs.
"""
