"""What an operator sees: the `logs`, the `metrics` and the `health` service."""
