"""The geometry of charts, whatever they show.

`columns` lays out column charts, and `plot` line charts. A long series is gathered into `bins`, and
drawn as an `outline` or a `raster` image.
"""
