"""Judges a balance, and finds the times and workers that it lacks. Start with `check`.

`completion` has each unfinished station read and searched. The modules whose names begin with
`floor` do that for stations with walks, copies, named places or simultaneous tasks.
"""
