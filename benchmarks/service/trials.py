"""The trials by name."""

from collections.abc import Callable

from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.freed_cores import freed_cores
from benchmarks.service.kills import kills_under_load
from benchmarks.service.latency import look_ups_under_load, small_solve, solve_beside_jobs
from benchmarks.service.long_lists import long_lists
from benchmarks.service.many_clients import many_solves
from benchmarks.service.result import TrialResult

TRIALS: dict[str, Callable[[TrialEnvironment, TrialResult], None]] = {
    "kills": kills_under_load,
    "crowd": many_solves,
    "latency": small_solve,
    "busy": solve_beside_jobs,
    "look-ups": look_ups_under_load,
    "cancels": freed_cores,
    "lists": long_lists,
}
