"""A server whose job store cannot be written."""

import resource
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest
from serving import CANCELLED, DONE, RUNNING, Served, eventually, refusal

import taktline

FOREVER = {"time_limit": {"seconds": 600}, "threads": 1}


def on_a_small_disk(folder, mebibytes):
    """The words that run a command with a folder `data` of its own, which ends with it."""
    mount = f'mount -t tmpfs -o size={mebibytes}m none data && exec "$@"'
    words = ("unshare", "--map-root-user", "--mount", "sh", "-c", mount, "sh")
    (folder / "data").mkdir()
    if not shutil.which("unshare") or subprocess.call([*words, "true"], cwd=folder):
        pytest.skip("needs a mount namespace")
    return words


def running_job(served, line):
    job = served.submit(line, options=FOREVER)
    return served.until(job, lambda job: job.solution.workers)


def stored_states(folder):
    with closing(sqlite3.connect(folder / "jobs.sqlite")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return dict(database.execute("SELECT id, state FROM jobs"))


def fill(folder):
    assert shutil.disk_usage(folder).total == 8 << 20
    with (folder / "filler").open("ab", buffering=0) as filler, suppress(OSError):
        while filler.write(bytes(4096)):
            continue


def test_on_a_full_disk_jobs_can_be_ended_and_deleted(command, door, endless_file, tmp_path):
    endless, large = taktline.read_line(endless_file), taktline.Line(labels={"a": "x" * 1_000_000})
    large.MergeFrom(door)
    with Served(command, "--data", "data", within=on_a_small_disk(tmp_path, 8)) as served:
        folder = Path(f"/proc/{served.process.pid}/cwd/data")
        done, job = served.ended(served.submit(large)), running_job(served, endless)
        fill(folder)
        eventually(lambda: not served.is_serving())
        assert "disk full" in refusal(served.submit, door).details()

        cancelled = served.cancel(job)
        assert (cancelled.state, cancelled.error) == (CANCELLED, "")
        assert served.ids(states=[RUNNING]) == []
        fill(folder)
        served.delete(done)
        eventually(served.is_serving)
        assert served.ended(served.submit(door)).state == DONE

        running_job(served, endless)
        fill(folder)
        served.process.terminate()
        assert command.finish(served.process).returncode == 0
    assert served.log()[-1]["event"] == "stopped"


LARGE_JOBS = """
import shutil, sqlite3, time
from contextlib import closing, suppress
from pathlib import Path
from taktline.server.jobs.store import Store
from taktline.v1.job_pb2 import Job
from taktline.v1.service_pb2 import SubmitJobRequest

with closing(Store(Path("data"))) as store:
    for name, size in (("first", 56), ("second", 56), ("last", 40)):
        store.add("user", Job(id=name), SubmitJobRequest(line={"name": "x" * (size << 20)}))
with closing(sqlite3.connect("data/jobs.sqlite")) as database:
    database.execute("PRAGMA auto_vacuum = FULL")  # As the store of 0.1.0 has it.
with closing(Store(Path("data"))) as store:
    store.update([Job(id="second", end_time={"seconds": 1})], {})
    for remove in (lambda: store.delete("first"), lambda: store.expire(time.time())):
        with open("data/filler", "ab", buffering=0) as filler, suppress(OSError):
            while filler.write(bytes(1 << 20)):
                continue
        with suppress(Exception):
            store.probe()  # As the server does twice a second.
        remove()
        print(shutil.disk_usage("data").free >> 20)
    print(*(each.job.id for each in store.unfinished()), len(store.request("last").line.name) >> 20)
"""


def test_on_a_full_disk_a_job_larger_than_the_reserve_is_deleted_or_expires(tmp_path):
    command = [*on_a_small_disk(tmp_path, 300), sys.executable, "-c", LARGE_JOBS]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ran.stderr == ""
    *free, kept = ran.stdout.splitlines()
    assert ([int(mebibytes) >= 55 for mebibytes in free], kept) == ([True, True], "last 40")


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs Linux")
def test_while_no_write_works_every_answer_is_true(command, door, endless_file, tmp_path):
    endless = taktline.read_line(endless_file)
    with Served(command, "--data", "data", stderr=subprocess.PIPE) as served:
        done, job = served.ended(served.submit(door)), running_job(served, endless)

        # With no file allowed past its first byte, even the reserve does not help.
        server = psutil.Process(served.process.pid)
        unlimited = server.rlimit(resource.RLIMIT_FSIZE)
        server.rlimit(resource.RLIMIT_FSIZE, (1, unlimited[1]))
        errors = [refusal(served.submit, door), refusal(served.cancel, job)]
        for error in (*errors, refusal(served.ended, job)):
            assert error.code().name == "RESOURCE_EXHAUSTED"
            assert "cannot write its job store" in error.details()
            assert "disk full" in error.details()
        [listed] = served.page(states=[CANCELLED]).jobs
        assert (listed.id, served.ids(states=[RUNNING])) == (job.id, [])
        assert "wait in memory" in listed.error == served.get(job).error
        assert (served.get(done), served.solve(door).workers) == (done, 2)
        eventually(lambda: not served.is_serving())

        server.rlimit(resource.RLIMIT_FSIZE, unlimited)
        eventually(served.is_serving)
        assert not served.get(job).error
        assert taktline.check(endless, served.get(job).solution).valid

        lost = running_job(served, endless)
        server.rlimit(resource.RLIMIT_FSIZE, (1, unlimited[1]))
        refusal(served.cancel, lost)
        served.process.terminate()
        stopped = command.finish(served.process)
    assert (stopped.returncode, lost.id[:16] in stopped.stderr.splitlines()[-1]) == (1, True)
    states = stored_states(tmp_path / "data")
    assert states == {done.id: DONE, job.id: CANCELLED, lost.id: RUNNING}
