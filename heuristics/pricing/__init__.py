"""Finds the loads of one worker that are worth most at given prices. Start with `search`."""
