"""How soon a server answers: when idle, and when every core is solving."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from grpc_health.v1.health_pb2 import HealthCheckResponse

from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.lines import endless_line, ten_tasks
from benchmarks.service.processes import HANG_SECONDS, wait_for
from benchmarks.service.raw_calls import HEALTH
from benchmarks.service.result import TrialResult
from taktline import Client, SolveStatus
from taktline.solver.cores import usable_cores
from taktline.v1.job_pb2 import JobState

TARGET_MS = 100
TARGET_RATIO = 5
WATCHERS = 100
PAUSE_SECONDS = 0.02
"""The pause between look-ups, which spreads them over the search."""


def small_solve(env: TrialEnvironment, result: TrialResult) -> None:
    """Times solves of ten tasks on an idle server."""
    times = _small_solves(env, 3 if env.short else 200, result)
    result.figures.append(
        f"{len(times)} solves of ten tasks: median {median(times):.1f} ms, most {max(times):.1f} ms"
    )
    result.aim(median(times) < TARGET_MS, f"the median is not under {TARGET_MS} ms")


def solve_beside_jobs(env: TrialEnvironment, result: TrialResult) -> None:
    """Times solves of ten tasks while a long job holds each worker, against an idle server's."""
    client, line, solves = env.client(env.server), endless_line(), 2 if env.short else 100
    idle, jobs = _small_solves(env, solves, result), []
    while not (job := client.submit(line, time_limit=10 * HANG_SECONDS)).queue_position:
        jobs.append(job.id)
    client.cancel(job.id)
    wait_for(lambda: all(client.get(each).solution.workers for each in jobs), "the jobs' balances")

    busy = _small_solves(env, solves, result)
    for each in jobs:
        is_running = client.get(each).state == JobState.JOB_STATE_RUNNING
        result.require(is_running, "a long job did not last")
        client.cancel(each)
    ratio = median(busy) / median(idle)
    result.figures.append(
        f"{solves} solves of ten tasks: median {median(idle):.1f} ms when idle, and "
        f"{median(busy):.1f} ms beside {len(jobs)} long jobs, {ratio:.1f} times as long; "
        f"most {max(busy):.1f} ms"
    )
    result.aim(ratio <= TARGET_RATIO, f"that is over {TARGET_RATIO} times")


def look_ups_under_load(env: TrialEnvironment, result: TrialResult) -> None:
    """Times health, get and list while a job uses every core and many watch it."""
    server, client, line = env.server, env.client(env.server), endless_line()
    health = env.channel(server).unary_unary(HEALTH, bytes, HealthCheckResponse.FromString)
    job = client.submit(line, time_limit=HANG_SECONDS, threads=usable_cores())
    threads, updates = ThreadPoolExecutor(WATCHERS), [list[int]() for _ in range(WATCHERS)]
    watchers = [threads.submit(_watch, env.client(server), job.id, own) for own in updates]
    wait_for(lambda: all(map(any, updates)), "every watcher to have a balance")

    look_ups: dict[str, Callable[[], bool]] = {
        "health": lambda: health(b"", HANG_SECONDS).status == HealthCheckResponse.SERVING,
        "get": lambda: client.get(job.id, timeout=HANG_SECONDS).state == JobState.JOB_STATE_RUNNING,
        "list": lambda: client.list(limit=20, timeout=HANG_SECONDS)[0].id == job.id,
    }
    times: dict[str, list[float]] = {name: [] for name in look_ups}
    began, spent = time.monotonic(), server.program.cpu_seconds()
    for _ in range(20 if env.short else 500):
        time.sleep(PAUSE_SECONDS)
        for name, look_up in look_ups.items():
            times[name].append(_timed(look_up, name, result))
    cores = (server.program.cpu_seconds() - spent) / (time.monotonic() - began)

    final = client.cancel(job.id).solution.workers
    for watcher, own in zip(watchers, updates, strict=True):
        watcher.result(HANG_SECONDS)
        result.require(own[-1] == final, f"a watcher ended at {own[-1]} workers, not {final}")
    result.figures.append(
        f"{cores:.1f} cores busy, {WATCHERS} watchers got {sum(map(len, updates)):,} updates"
    )
    for name, some in times.items():
        nearly_all = sorted(some)[math.ceil(0.99 * len(some)) - 1]
        result.figures.append(f"99% of {len(some)} {name} calls within {nearly_all:.1f} ms")
        result.aim(nearly_all < TARGET_MS, f"{name} is not under {TARGET_MS} ms")


def _small_solves(env: TrialEnvironment, count: int, result: TrialResult) -> list[float]:
    """The milliseconds of each of so many small solves, on a connection that is already open."""
    client, line = env.client(env.server), ten_tasks()

    def solve() -> bool:
        return client.solve(line, timeout=HANG_SECONDS).status == SolveStatus.SOLVE_STATUS_OPTIMAL

    client.info()
    return [_timed(solve, "a solve", result) for _ in range(count)]


def _watch(client: Client, job_id: str, workers: list[int]) -> None:
    for job in client.watch(job_id):
        workers.append(job.solution.workers)


def _timed(call: Callable[[], bool], name: str, result: TrialResult) -> float:
    """The milliseconds that the call takes. It returns whether its answer was right."""
    began = time.perf_counter()
    result.require(call(), f"{name} gave a wrong answer")
    return 1000 * (time.perf_counter() - began)
