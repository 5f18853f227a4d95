"""What each engine does with a turn. Start with `hybrid`, which puts them together."""
