"""What every format needs of a file. Start with `content`, which reads one.

`atomic` writes one, `limits` says how large it may be, and `findings` collects faults and notes.
"""
