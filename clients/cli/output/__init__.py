"""Prints and saves results: `solutions`, `studies` and `jobs`. `saving` handles files in use."""
