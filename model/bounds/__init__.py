"""Lower bounds. Start with `workers`; `packing` has those of bin packing."""
