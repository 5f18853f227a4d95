"""Prints and saves results: start with `results`. `saving` tries their files."""
