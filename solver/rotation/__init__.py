"""A rotation: who stands where in each period of a shift."""
