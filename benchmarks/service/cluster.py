"""A Dask worker that is killed in the middle of a job."""

import json
import time
from contextlib import suppress
from importlib.util import find_spec

from benchmarks.service.environment import ServerProcess, TrialEnvironment
from benchmarks.service.job_updates import require_no_worse
from benchmarks.service.lines import endless_line
from benchmarks.service.processes import HANG_SECONDS, Program, wait_for
from benchmarks.service.result import TrialResult
from taktline import JobState

# Dask listens on every interface unless told, and has a web server even without a dashboard.
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
SAMPLE_SECONDS = 0.5


class DaskProcesses:
    """A real `dask scheduler`, and two `dask worker` processes of one thread each."""

    def __init__(self, env: TrialEnvironment) -> None:
        if not find_spec("distributed"):
            raise ImportError("Dask is not installed: pip install -e '.[cluster]'")
        self._env = env
        self._file = env.folder / "scheduler.json"
        env.run("dask", "scheduler", *ON_LOOPBACK, "--port", 0, "--scheduler-file", self._file)
        self.address = wait_for(self._announced_address, "the Dask scheduler")
        self.workers = [self.worker() for _ in range(2)]

    def worker(self, *flags: object) -> Program:
        """Starts one. Without a nanny it stays dead when killed, and its job has to move."""
        own = ("--no-nanny", "--nthreads", 1, "--local-directory", self._env.folder)
        return self._env.run("dask", "worker", self.address, *ON_LOOPBACK, *own, *flags)

    def serve(self) -> ServerProcess:
        """A server that can search on both workers, and nowhere else."""
        server = self._env.serve("--dask", self.address, "--spare-processes", 0)
        wait_for(lambda: len(server.logged("Dask worker ready")) == 2, "Dask's workers")
        return server

    def busiest(self) -> Program:
        """The worker that uses the most CPU time in the next moment."""
        before = {worker: worker.cpu_seconds() for worker in self.workers}
        time.sleep(SAMPLE_SECONDS)
        return max(self.workers, key=lambda worker: worker.cpu_seconds() - before[worker])

    def _announced_address(self) -> str | None:
        with suppress(FileNotFoundError, ValueError):
            return str(json.loads(self._file.read_text())["address"])
        return None


def lost_dask_worker(env: TrialEnvironment, result: TrialResult) -> None:
    """Checks that a job moves to the other Dask worker, and gets no worse."""
    cluster = DaskProcesses(env)
    kill_in_a_job(env, cluster, cluster.serve(), result)


def kill_in_a_job(
    env: TrialEnvironment, cluster: DaskProcesses, server: ServerProcess, result: TrialResult
) -> None:
    """The trial itself, on a cluster that is already running."""
    client, line, time_limit = env.client(server), endless_line(), 5 if env.short else 20
    job = client.submit(line, time_limit=time_limit)
    changes = client.watch(job.id, timeout=HANG_SECONDS)
    streamed = [next((job.solution.workers for job in changes if job.solution.workers), 0)]

    time.sleep(0 if env.short else time_limit / 4)
    (victim := cluster.busiest()).kill()
    killed, hit = time.monotonic(), client.get(job.id)
    streamed += [job.solution.workers for job in changes]
    seconds, job = time.monotonic() - killed, client.get(job.id)

    losses = [entry["job"] for entry in server.logged("worker lost")]
    result.require(losses == [job.id], f"the job lost {len(losses)} workers, not one")
    result.require(job.state == JobState.JOB_STATE_DONE, f"the job is not done: {job.error}")
    require_no_worse(result, line, streamed, job)
    require_no_worse(result, line, [hit.solution.workers], job)
    wait_for(lambda: not victim.orphans(), "the processes of the killed worker to end")
    result.figures.append(
        f"{streamed[0]} workers at first, {hit.solution.workers} at the kill, "
        f"{job.solution.workers} at the end, {seconds:.1f} s later"
    )
