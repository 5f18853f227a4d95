"""A Dask worker that is killed in the middle of a job."""

import json
import time
from contextlib import suppress
from importlib.util import find_spec

from benchmarks.service.finding import Finding
from benchmarks.service.following import require_no_worse
from benchmarks.service.lab import Lab, Server
from benchmarks.service.lines import endless_line
from benchmarks.service.processes import PATIENCE, Program, wait_for
from taktline import JobState

# Dask listens on every interface unless told, and has a web server even without a dashboard.
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
GLANCE_SECONDS = 0.5


class Cluster:
    """A real `dask scheduler`, and two `dask worker` processes of one thread each."""

    def __init__(self, lab: Lab) -> None:
        if not find_spec("distributed"):
            raise ImportError("Dask is not installed: pip install -e '.[cluster]'")
        self._lab = lab
        self._file = lab.folder / "scheduler.json"
        lab.run("dask", "scheduler", *ON_LOOPBACK, "--port", 0, "--scheduler-file", self._file)
        self.address = wait_for(self._announced_address, "the Dask scheduler")
        # Without a nanny, a killed worker stays dead, and its job has to move to the other.
        flags = (*ON_LOOPBACK, "--no-nanny", "--nthreads", 1, "--local-directory", lab.folder)
        self.workers = [lab.run("dask", "worker", self.address, *flags) for _ in range(2)]

    def serve(self) -> Server:
        """A server that can search on both workers."""
        server = self._lab.serve("--dask", self.address)
        wait_for(lambda: len(server.logged("Dask worker ready")) == 2, "Dask's workers")
        return server

    def busiest(self) -> Program:
        before = {worker: worker.cpu_seconds() for worker in self.workers}
        time.sleep(GLANCE_SECONDS)
        return max(self.workers, key=lambda worker: worker.cpu_seconds() - before[worker])

    def _announced_address(self) -> str | None:
        with suppress(FileNotFoundError, ValueError):
            return str(json.loads(self._file.read_text())["address"])
        return None


def lost_dask_worker(lab: Lab, finding: Finding) -> None:
    cluster = Cluster(lab)
    server, line = cluster.serve(), endless_line()
    client, time_limit = lab.client(server), 5 if lab.short else 20
    job = client.submit(line, time_limit=time_limit)
    changes = client.watch(job.id, timeout=PATIENCE)
    streamed = [next((job.solution.workers for job in changes if job.solution.workers), 0)]

    time.sleep(0 if lab.short else time_limit / 4)
    (victim := cluster.busiest()).kill()
    killed, hit = time.monotonic(), client.get(job.id)
    streamed += [job.solution.workers for job in changes]
    seconds, job = time.monotonic() - killed, client.get(job.id)

    losses = [entry["job"] for entry in server.logged("worker lost")]
    finding.require(losses == [job.id], f"the job lost {len(losses)} workers, not one")
    finding.require(job.state == JobState.JOB_STATE_DONE, f"the job is not done: {job.error}")
    require_no_worse(finding, line, streamed, job)
    require_no_worse(finding, line, [hit.solution.workers], job)
    wait_for(lambda: not victim.orphans(), "the processes of the killed worker to end")
    finding.figures.append(
        f"{streamed[0]} workers at first, {hit.solution.workers} at the kill, "
        f"{job.solution.workers} at the end, {seconds:.1f} s later"
    )
