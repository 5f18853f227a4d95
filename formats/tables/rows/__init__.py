"""The rows of the task table. `task_rows` tells which are tasks, and `task_reader` reads them.

`footer` and `row_traits` help to tell, and `numbering` gives ids to rows that have none.
"""
