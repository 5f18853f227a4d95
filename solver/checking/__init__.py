"""Judges a balance, and finds the times and workers that it lacks. Start with `check`.

`completion` has each unfinished station read by `work_reader` and searched by `station_search`.
`retiming` times one station anew after an edit by hand.
"""
