"""A beam search for lines with one worker per station. Start with `search`."""
