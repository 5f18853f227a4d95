"""Solves, sequences and studies that outlast their call, and their server. Start at `manager`.

An unfinished job is `live` in memory, while `running` or `studying` works on it. The `saver` writes
its changes to the `store`, whose schema is in `database`, and which keeps a `reserve` for a full
disk.
"""
