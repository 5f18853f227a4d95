"""The line and its rules: validation, compiled form, bounds, windows and the checker."""
