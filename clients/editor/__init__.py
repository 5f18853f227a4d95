"""The editor: one page on loopback, on which a planner changes a balance. Start at `editor`.

`editing` holds the balance and what can be done to it. `files` opens and saves, `drafts` keeps each
step on disk, and `searches` runs the solver. `views` draws the page's parts, and `web` serves them.
"""
