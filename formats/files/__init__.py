"""What every format needs of a file. Start with `content`, which reads one.

`saving` decides what a write may replace, with `written` to know a result and `atomic` to write it.
`limits` says how large a file may be, and `findings` collects faults and notes.
"""
