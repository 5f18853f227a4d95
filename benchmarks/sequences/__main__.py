"""Runs the trials of order books."""

import sys

from benchmarks.sequences.trials import TRIALS
from benchmarks.what_ifs.command import run_trials

if __name__ == "__main__":
    sys.exit(run_trials("benchmarks.sequences", TRIALS))
