"""What a line and a balance are. Nothing here searches.

Start with `validation`, which turns a `Line` into a `ValidLine`. From there `compile` makes the
engines' `problem`, and `checker` judges a balance. All three go through the list in `rules`.
"""
