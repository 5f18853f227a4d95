"""Taktline balances assembly lines with the fewest workers."""
