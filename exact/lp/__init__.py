"""The linear program of bin packing, on GLOP."""
