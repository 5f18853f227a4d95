"""Files in and out. Start with `lines.read_line`; `conversion` and `solutions` write.

`detection` tells a file's format, and `json`, `tables` or `benchmarks` parse it. `reading` has what
all readers of a line share, `times` the units and the takt, and `files` the bytes and the limits.
`programs` writes an integer program, and `example` has the lines that `taktline init` writes.
"""
