"""The rows of the task table. `task_rows` tells which are tasks, and `task_reader` reads them.

`footer` knows the labels of a form, `repeats` finds names that come again in runs, and `numbering`
gives ids to rows that have none.
"""
