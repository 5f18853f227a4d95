"""A Dask worker that is killed in the middle of a job."""

import json
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from benchmarks.service.finding import Finding
from benchmarks.service.following import require_no_worse
from benchmarks.service.lab import Lab
from benchmarks.service.lines import endless_line
from benchmarks.service.processes import PATIENCE, Program, wait_for
from taktline.v1.job_pb2 import JobState

# Dask listens on every interface unless told, and has a web server even without a dashboard.
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
GLANCE_SECONDS = 0.5


def lost_dask_worker(lab: Lab, finding: Finding) -> None:
    if not find_spec("distributed"):
        raise ImportError("Dask is not installed: pip install -e '.[cluster]'")
    scheduler, workers = _cluster(lab)
    client, line = lab.client(lab.serve("--dask", scheduler)), endless_line()
    time_limit = 4 if lab.short else 20
    job = client.submit(line, time_limit=time_limit, threads=1)
    changes = client.watch(job.id, timeout=PATIENCE)
    streamed = [next((job.solution.workers for job in changes if job.solution.workers), 0)]

    time.sleep(0 if lab.short else time_limit / 4)
    _busiest(workers).end()
    killed, hit = time.monotonic(), client.get(job.id)
    finding.require(hit.state != JobState.JOB_STATE_DONE, "the job was done before the kill")
    streamed += [job.solution.workers for job in changes]

    job = client.get(job.id)
    finding.require(job.state == JobState.JOB_STATE_DONE, f"the job is not done: {job.error}")
    require_no_worse(finding, line, streamed, job)
    require_no_worse(finding, line, [hit.solution.workers], job)
    finding.figures.append(
        f"{streamed[0]} workers at first, {hit.solution.workers} at the kill, "
        f"{job.solution.workers} at the end, {time.monotonic() - killed:.1f} s later"
    )


def _cluster(lab: Lab) -> tuple[str, list[Program]]:
    file = lab.folder / "scheduler.json"
    lab.run("dask", "scheduler", *ON_LOOPBACK, "--port", 0, "--scheduler-file", file)
    address = wait_for(lambda: _address_in(file), "the Dask scheduler")
    # Without a nanny, a killed worker stays dead, and the job has to move to the other.
    flags = (*ON_LOOPBACK, "--no-nanny", "--nthreads", 1, "--local-directory", lab.folder)
    workers = [lab.run("dask", "worker", address, *flags) for _ in range(2)]
    wait_for(lambda: all("Registered to" in each.printed() for each in workers), "Dask's workers")
    return address, workers


def _address_in(file: Path) -> str | None:
    with suppress(FileNotFoundError, ValueError):
        return str(json.loads(file.read_text())["address"])
    return None


def _busiest(workers: list[Program]) -> Program:
    before = {worker: worker.cpu_seconds() for worker in workers}
    time.sleep(GLANCE_SECONDS)
    return max(workers, key=lambda worker: worker.cpu_seconds() - before[worker])
