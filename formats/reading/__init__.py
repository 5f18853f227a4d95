"""What the readers of a line share. Start with `parsed_line`, which each of them fills.

`table_reading` says how a table was understood, `doubts` what it leaves open, and `hints` what the
user has answered. `overrides`, `cycle` and `row_order` apply the caller's other keywords.
`descriptions` matches a solution's tasks to a line's. `sides` has the places of a two-sided line,
and `people` adds a task for each further person.
"""
