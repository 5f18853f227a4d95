"""Judges a balance, and finds the times and workers that it lacks. Start with `check`."""
