"""`serve --dask` on a real scheduler with its workers."""

import json
import socket
import sys
import time
from contextlib import suppress
from platform import python_version

import pytest
from roof_line import BEST, ONE_WORKER, ROOFS
from serving import PATIENCE, eventually
from typer.testing import CliRunner

import taktline
from benchmarks.service.environment import TrialEnvironment
from taktline import InputError, JobState, Line, StopReason
from taktline.clients.cli.app import app
from taktline.server.workers.dask_actor import SearchActor, UnusableWorkerError

OTHER_PYTHON = "import platform; platform.python_version = lambda: '3.99.0'"
# Dask listens on every interface unless told, and has a web server even without a dashboard.
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class DaskProcesses:
    """A real `dask scheduler`, and two `dask worker` processes of one thread each."""

    def __init__(self, env):
        self._env = env
        self._file = env.folder / "scheduler.json"
        env.run("dask", "scheduler", *ON_LOOPBACK, "--port", 0, "--scheduler-file", self._file)
        self.address = eventually(self._announced_address)
        self.workers = [self.worker() for _ in range(2)]

    def worker(self, *flags):
        """Starts a worker. Without a nanny it stays dead when killed, and its job has to move."""
        own = ("--no-nanny", "--nthreads", 1, "--local-directory", self._env.folder)
        return self._env.run("dask", "worker", self.address, *ON_LOOPBACK, *own, *flags)

    def serve(self):
        """Starts a server that can search on both workers, and nowhere else."""
        server = self._env.serve("--dask", self.address, "--spare-processes", 0)
        eventually(lambda: len(server.logged("Dask worker ready")) == 2)
        return server

    def busiest(self):
        """The worker that uses the most CPU time in the next moment."""
        before = {worker: worker.cpu_seconds() for worker in self.workers}
        time.sleep(0.5)
        return max(self.workers, key=lambda worker: worker.cpu_seconds() - before[worker])

    def _announced_address(self):
        with suppress(FileNotFoundError, ValueError):
            return json.loads(self._file.read_text())["address"]


def assert_a_job_outlasts_its_worker(cluster, server, client, line):
    job = client.submit(line, time_limit=5)
    changes = client.watch(job.id, timeout=PATIENCE)
    streamed = [next(job.solution.workers for job in changes if job.solution.workers)]
    (victim := cluster.busiest()).kill()
    at_the_kill = client.get(job.id).solution.workers
    streamed += [job.solution.workers for job in changes]
    job = client.get(job.id)

    assert [row["job"] for row in server.logged("worker lost")] == [job.id[:16]]
    assert job.state == JobState.JOB_STATE_DONE
    assert streamed == sorted(streamed, reverse=True)
    assert 0 < job.solution.workers <= min(*streamed, at_the_kill)
    assert taktline.check(line, job.solution).valid
    eventually(lambda: not victim.orphans())


def test_searches_stream_cancel_outlast_a_worker_and_leave_nothing_behind(door, endless_file):
    """One test, since a cluster is slow to start."""
    line = taktline.read_line(endless_file)
    with TrialEnvironment(short=True) as env:
        cluster = DaskProcesses(env)
        cluster.worker("--preload", OTHER_PYTHON)
        server = cluster.serve()
        [unfit] = eventually(lambda: server.logged("Dask worker is unfit"))
        assert f"it runs Python 3.99.0, and the server runs {python_version()}" in unfit["cause"]
        client = env.client(server)
        assert client.solve(door).workers == 2
        assert client.sequence(ROOFS, ONE_WORKER).sequence.orders == BEST
        with pytest.raises(InputError, match="secret-task"):
            client.solve(Line(cycle_time=1, tasks=[{"id": "a", "predecessors": ["secret-task"]}]))

        job = client.submit(line, time_limit=600)
        seen = next(each.solution.workers for each in client.watch(job.id) if each.solution.workers)
        stream = client.solve_stream(line, time_limit=600)
        assert not next(stream).stop_reason
        stream.close()
        assert client.solve(door).workers == 2, "the dropped stream has freed the second worker"

        job = client.cancel(job.id)
        assert job.state == JobState.JOB_STATE_CANCELLED
        assert job.solution.stop_reason == StopReason.STOP_REASON_CANCELLED
        assert 0 < taktline.check(line, job.solution).workers <= seen
        assert not server.logged("worker lost")
        assert not any("secret-task" in log.read_text() for log in env.folder.glob("*.log"))

        assert_a_job_outlasts_its_worker(cluster, server, client, line)

        job = client.submit(line, time_limit=600)
        eventually(lambda: client.get(job.id).solution.workers)
        server.program.kill()
        eventually(lambda: not any(each.descendants() for each in cluster.workers))


def refusal(scheduler, folder):
    flags = ["--listen", "127.0.0.1:0", "--data", str(folder), "--dask", scheduler]
    flags += ["--spare-processes", "0"]
    result = CliRunner().invoke(app, ["serve", *flags], catch_exceptions=False)
    assert result.exit_code == 2
    return result.stderr


@pytest.fixture
def deaf():
    """An address at which nothing answers."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def test_no_scheduler_is_a_clear_error(monkeypatch, deaf, tmp_path):
    monkeypatch.setattr("taktline.server.workers.cluster.CONNECT_SECONDS", 0.2)
    assert f"--dask: no Dask scheduler answers at tcp://{deaf}" in refusal(deaf, tmp_path)


def test_without_the_extra_the_error_names_it(monkeypatch, deaf, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install 'taktline[cluster]'" in refusal(deaf, tmp_path)


@pytest.mark.parametrize("form", ["", "tcp://", "http://{}", "{}/status"])
def test_what_is_no_address_is_refused(form, deaf, tmp_path):
    assert "is not a scheduler's address" in refusal(form.format(deaf), tmp_path)


def test_a_worker_with_another_release_is_unfit():
    with pytest.raises(UnusableWorkerError, match="and the server has older"):
        SearchActor("older", processes=1, memory_bytes=1 << 30)
