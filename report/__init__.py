"""A balance or a study as one HTML page. Start at `solution_page` or `study_page`.

`balance` and `sequence` arrange what a page shows, `sections` works out each part of it, and
`charts` lays out their charts. `rendering` fills the templates in `assets`.
"""
