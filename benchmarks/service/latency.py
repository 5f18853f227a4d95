"""How soon a server answers: when idle, and when every core is solving."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from grpc_health.v1.health_pb2 import HealthCheckResponse

from benchmarks.service.finding import Finding
from benchmarks.service.lab import Lab
from benchmarks.service.lines import endless_line, ten_tasks
from benchmarks.service.processes import PATIENCE, wait_for
from benchmarks.service.raw_calls import HEALTH
from taktline import Client, SolveStatus
from taktline.solver.cores import usable_cores
from taktline.v1.job_pb2 import JobState

TARGET_MS = 100
WATCHERS = 100
PAUSE_SECONDS = 0.02
"""Between look-ups, so that they are spread over the search and not all in one quiet spell."""


def small_solve(lab: Lab, finding: Finding) -> None:
    client, line = lab.client(lab.server), ten_tasks()

    def solve() -> bool:
        return client.solve(line, timeout=PATIENCE).status == SolveStatus.SOLVE_STATUS_OPTIMAL

    solve()
    times = [_timed(solve, "a solve", finding) for _ in range(10 if lab.short else 200)]
    finding.figures.append(
        f"{len(times)} solves of ten tasks: median {median(times):.1f} ms, most {max(times):.1f} ms"
    )
    finding.aim(median(times) < TARGET_MS, f"the median is not under {TARGET_MS} ms")


def look_ups_under_load(lab: Lab, finding: Finding) -> None:
    server, client, line = lab.server, lab.client(lab.server), endless_line()
    health = lab.channel(server).unary_unary(HEALTH, bytes, HealthCheckResponse.FromString)
    job = client.submit(line, time_limit=PATIENCE, threads=usable_cores())
    threads, updates = ThreadPoolExecutor(WATCHERS), [list[int]() for _ in range(WATCHERS)]
    watchers = [threads.submit(_watch, lab.client(server), job.id, own) for own in updates]
    wait_for(lambda: all(map(any, updates)), "every watcher to have a balance")

    look_ups: dict[str, Callable[[], bool]] = {
        "health": lambda: health(b"", PATIENCE).status == HealthCheckResponse.SERVING,
        "get": lambda: client.get(job.id, timeout=PATIENCE).state == JobState.JOB_STATE_RUNNING,
        "list": lambda: client.list(limit=20, timeout=PATIENCE)[0].id == job.id,
    }
    times: dict[str, list[float]] = {name: [] for name in look_ups}
    began, spent = time.monotonic(), server.program.cpu_seconds()
    for _ in range(20 if lab.short else 500):
        time.sleep(PAUSE_SECONDS)
        for name, look_up in look_ups.items():
            times[name].append(_timed(look_up, name, finding))
    cores = (server.program.cpu_seconds() - spent) / (time.monotonic() - began)

    final = client.cancel(job.id).solution.workers
    for watcher, own in zip(watchers, updates, strict=True):
        watcher.result(PATIENCE)
        finding.require(own[-1] == final, f"a watcher ended at {own[-1]} workers, not {final}")
    finding.figures.append(
        f"{cores:.1f} cores busy, {WATCHERS} watchers got {sum(map(len, updates)):,} updates"
    )
    for name, some in times.items():
        nearly_all = sorted(some)[math.ceil(0.99 * len(some)) - 1]
        finding.figures.append(f"99% of {len(some)} {name} calls within {nearly_all:.1f} ms")
        finding.aim(nearly_all < TARGET_MS, f"{name} is not under {TARGET_MS} ms")


def _watch(client: Client, job_id: str, workers: list[int]) -> None:
    for job in client.watch(job_id):
        workers.append(job.solution.workers)


def _timed(call: Callable[[], bool], name: str, finding: Finding) -> float:
    """Milliseconds. The call says whether its answer was right."""
    began = time.perf_counter()
    finding.require(call(), f"{name} gave a wrong answer")
    return 1000 * (time.perf_counter() - began)
