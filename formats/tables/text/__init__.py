"""From a text file to a sheet. Start with `delimited`.

It leaves tables with spaces to `spaced` and `aligned`, and tables with bars to `drawn`.
"""
