"""Which column of the task table holds what. Start with `task_columns`.

It leaves ids to `id_column`, times to `time_columns`, the rules' fields to `rule_columns`, and
unknown headers to `unknown_columns`. `time_names` has what a header proposes, and `contents` what
the cells show. `durations`, `shares`, `sides`, `people` and `station_limits` read their columns.
"""
