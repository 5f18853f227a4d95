"""A beam search for lines with one worker per station. Start with `search`.

`loads` lists the ways to fill a station of a `simple_line`, and `frontier` keeps the best.
With walks or setups the order counts: `round_search` then grows `rounds` a block at a time.
"""
