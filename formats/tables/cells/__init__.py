"""Cells, and what one of them may hold. Start with `sheet`.

`numbers`, `names` and `links` read values, and `quoting` and `formula_guard` keep text exact.
`vocabulary` matches a header against the `synonyms`. `rule_fields` lists what the rules add.
"""
