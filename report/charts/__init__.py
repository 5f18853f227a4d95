"""The geometry of charts, whatever they show: `columns` and line charts (`plot`), and for a long
series its `bins`, its `outline` and a `raster` image."""
