"""What a planner can do to a line and its balance. Start at `board`."""
