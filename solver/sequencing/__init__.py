"""The search for a sequence on a given balance. Start with `search`."""
