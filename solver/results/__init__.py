"""Turns a running search into checked solutions. Start with `watch`."""
