"""The genetic search over whole plans. Start with `population`."""
