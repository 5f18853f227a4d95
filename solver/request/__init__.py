"""A line with its options, validated and compiled. Start with `compile`."""
