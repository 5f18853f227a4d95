"""From a text file to a sheet. Start with `delimited`.

It leaves the encoding to `code_pages`, and tables with spaces or bars to `spaced` and `drawn`.
"""
