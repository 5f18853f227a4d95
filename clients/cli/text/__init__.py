"""Results as rows of text for people. Nothing here prints. Start at `summary`."""
