"""Which column of the task table holds what. Start with `task_columns`.

It leaves ids to `id_column`, times to `time_columns`, the rules' fields to `rule_columns`, and
unknown headers to `unknown_columns`. `contents` judges a column by its cells. `durations`, `shares`
and `frequency` read the columns whose meaning depends on a unit or a total. `sides` and `people`
read those that make places and tasks that start together.
"""
