"""Runs the trials, and prints each one's figures and verdict as soon as they are known."""

import argparse
import signal
import sys
import time
from collections.abc import Callable

from grpc import RpcError

from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.freed_cores import freed_cores
from benchmarks.service.kills import kills_under_load
from benchmarks.service.latency import look_ups_under_load, small_solve, solve_beside_jobs
from benchmarks.service.long_lists import long_lists
from benchmarks.service.many_clients import many_solves
from benchmarks.service.result import TrialResult
from benchmarks.tables import MarkdownTable
from taktline import TaktlineError

TRIALS: dict[str, Callable[[TrialEnvironment, TrialResult], None]] = {
    "kills": kills_under_load,
    "crowd": many_solves,
    "latency": small_solve,
    "busy": solve_beside_jobs,
    "look-ups": look_ups_under_load,
    "cancels": freed_cores,
    "lists": long_lists,
}
_TABLE = MarkdownTable("Trial".ljust(9), "Verdict", " Seconds", "Figures")


def main() -> int:
    """Returns 1 unless every trial holds."""
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.service",
        description="Tries real servers on loopback. Exits with 1 unless every trial holds.",
    )
    parser.add_argument("trials", nargs="*", metavar="TRIAL", help=f"of {', '.join(TRIALS)}")
    parser.add_argument("--short", action="store_true", help="a few rounds of each")
    parser.add_argument("--seed", type=int, default=0, metavar="K", help="for the kills")
    given = parser.parse_args()
    if unknown := [name for name in given.trials if name not in TRIALS]:
        parser.error(f'"{unknown[0]}" is not among the trials: {", ".join(TRIALS)}')

    # The servers must be stopped however this ends.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    print(_TABLE.heading(), flush=True)
    results = [_run(name, given.short, given.seed) for name in given.trials or TRIALS]
    return int(any(result.verdict != "holds" for result in results))


def _run(name: str, short: bool, seed: int) -> TrialResult:
    began, result = time.monotonic(), TrialResult()
    try:
        with TrialEnvironment(short=short, seed=seed) as env:
            TRIALS[name](env, result)
    except (TaktlineError, TimeoutError, ChildProcessError, RpcError) as error:
        result.faults.append(f"it could not be finished: {' '.join(str(error).split())}")
    seconds = f"{time.monotonic() - began:.0f}"
    print(_TABLE.row(name, result.verdict, seconds, result), flush=True)
    return result


if __name__ == "__main__":
    sys.exit(main())
