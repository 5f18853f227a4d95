"""Runs Taktline and its peers on suites of lines: `python -m benchmarks --help`."""
