"""Builds a plan under every rule, station by station. Start with `greedy`.

`urgency` is its priority rule, and `first_plan` runs it for the plan that a search starts from.
"""
