"""Times as people write them. Start with `takt`; it stands on `units` and `digits`."""
