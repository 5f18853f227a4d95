"""The trials by name."""

from collections.abc import Callable

from benchmarks.service.access import wrong_credentials
from benchmarks.service.cluster import lost_dask_worker
from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.kills import kills_under_load
from benchmarks.service.latency import look_ups_under_load, small_solve, solve_beside_jobs
from benchmarks.service.long_lists import long_lists
from benchmarks.service.malformed import malformed_requests
from benchmarks.service.many_clients import many_solves
from benchmarks.service.release import release_of_cores
from benchmarks.service.result import TrialResult

TRIALS: dict[str, Callable[[TrialEnvironment, TrialResult], None]] = {
    "kills": kills_under_load,
    "crowd": many_solves,
    "latency": small_solve,
    "busy": solve_beside_jobs,
    "look-ups": look_ups_under_load,
    "release": release_of_cores,
    "dask": lost_dask_worker,
    "access": wrong_credentials,
    "malformed": malformed_requests,
    "lists": long_lists,
}
