"""`serve --dask` on a real scheduler with its workers."""

import socket
import sys
from platform import python_version

import pytest
from roof_line import BEST, ONE_WORKER, ROOFS
from typer.testing import CliRunner

import taktline
from benchmarks.service.cluster import DaskProcesses, kill_in_a_job
from benchmarks.service.environment import TrialEnvironment
from benchmarks.service.processes import wait_for
from benchmarks.service.result import TrialResult
from taktline import InputError, JobState, Line, StopReason
from taktline.clients.cli.app import app
from taktline.server.workers.dask_actor import SearchActor, UnusableWorkerError

OTHER_PYTHON = "import platform; platform.python_version = lambda: '3.99.0'"


def test_searches_stream_cancel_outlast_a_worker_and_leave_nothing_behind(door, endless_file):
    """One test, since a cluster is slow to start."""
    line = taktline.read_line(endless_file)
    with TrialEnvironment(short=True) as env:
        cluster = DaskProcesses(env)
        cluster.worker("--preload", OTHER_PYTHON)
        server = cluster.serve()
        [unfit] = wait_for(lambda: server.logged("Dask worker is unfit"), "the third worker")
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

        kill_in_a_job(env, cluster, server, trial := TrialResult())
        assert (trial.faults, bool(trial.figures)) == ([], True)

        job = client.submit(line, time_limit=600)
        wait_for(lambda: client.get(job.id).solution.workers, "a balance")
        server.program.kill()
        wait_for(lambda: not any(each.descendants() for each in cluster.workers), "an idle cluster")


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
