"""The trials by name."""

from collections.abc import Callable

from benchmarks.service.access import wrong_credentials
from benchmarks.service.cluster import lost_dask_worker
from benchmarks.service.crowd import crowd_of_solves
from benchmarks.service.finding import Finding
from benchmarks.service.kills import kills_under_load
from benchmarks.service.lab import Lab
from benchmarks.service.latency import look_ups_under_load, small_solve
from benchmarks.service.malformed import malformed_requests
from benchmarks.service.release import release_of_cores

TRIALS: dict[str, Callable[[Lab, Finding], None]] = {
    "kills": kills_under_load,
    "crowd": crowd_of_solves,
    "latency": small_solve,
    "look-ups": look_ups_under_load,
    "release": release_of_cores,
    "dask": lost_dask_worker,
    "access": wrong_credentials,
    "malformed": malformed_requests,
}
