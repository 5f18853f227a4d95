"""What the readers of a line share. Start with `parsed_line`, which each of them fills.

`hints` tell a reader how to understand a table. `overrides`, `cycle` and `row_order` apply the
caller's other keywords to what was read. `descriptions` matches a solution's tasks to a line's.
`sides` has the places of a two-sided line, and `people` adds a task for each further person.
"""
