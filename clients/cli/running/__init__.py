"""The commands that take time: `solving`, `studying` and `serving`, with progress and Ctrl-C."""
