"""Runs a balance, to see what it really makes."""
