"""Prints and saves results: `solutions`, `studies` and `jobs`. `saving` tries their files."""
