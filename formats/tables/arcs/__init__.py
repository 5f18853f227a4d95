"""The precedence of a table's tasks. Start with `precedence_reader`.

`arc_sheets` finds arcs that are kept apart from the tasks, and `arc_cells` reads `A -> B`.
`groups` passes the precedence of a heading on to its tasks.
"""
