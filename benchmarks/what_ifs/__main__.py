"""Runs the trials of rebalancing and the other aims."""

import sys

from benchmarks.what_ifs.command import run_trials
from benchmarks.what_ifs.trials import TRIALS

if __name__ == "__main__":
    sys.exit(run_trials("benchmarks.what_ifs", TRIALS))
