"""The people of a line: a list with a row for each, or a skill matrix."""
