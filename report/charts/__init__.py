"""The geometry of charts, whatever they show: `columns` and line charts (`plot`)."""
