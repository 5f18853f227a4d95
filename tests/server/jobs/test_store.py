"""The data folder: what is in it when, and what keeps a server from using it."""

import errno
import fcntl
import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from project import ROOT
from serving import CANCELLED, DONE, Caller, made_up

import taktline
from taktline import InputError
from taktline.server.jobs.database import connections
from taktline.server.security.access import Access
from taktline.server.security.tokens import Tokens
from taktline.v1.job_pb2 import Job

STORES = sorted((Path(__file__).parent / "stores").glob("*.sqlite"))


@pytest.fixture
def file(tmp_path):
    """Where the servers of `serve` keep their jobs."""
    (tmp_path / "data").mkdir()
    return tmp_path / "data" / "jobs.sqlite"


def query(file, text):
    with closing(sqlite3.connect(file)) as database:
        return database.execute(text).fetchall()


def test_what_was_acknowledged_or_streamed_is_on_disk(serve, searches, door, file):
    service = serve()
    job = service.submit(door)
    assert query(file, "SELECT id FROM requests") == [(job.id,)]
    search = searches.next()
    for workers in (5, 4, 3):
        search.find(made_up(workers))
        streamed = service.until(job, lambda job, best=workers: job.solution.workers == best)
        [(stored,)] = query(file, "SELECT job FROM results")
        assert Job.FromString(stored) == streamed


def test_solves_store_nothing_and_a_deletion_leaves_nothing(serve, door, file):
    service = serve(taktline.solve)
    service.solve(door)
    list(service.stream(door))
    service.delete(service.submit(door, labels={"a": "b"}))
    for table in ("jobs", "requests", "results", "labels"):
        assert query(file, f"SELECT * FROM {table}") == []


def test_a_new_folder_is_its_owners_alone(serve, door, tmp_path):
    serve().submit(door)
    paths = [tmp_path / "data", *(tmp_path / "data").iterdir()]
    assert [path for path in paths if path.stat().st_mode & 0o077] == []


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_restored_store_is_closed_to_others_and_so_is_a_folder_of_its_own(serve, file, is_shared):
    shutil.copyfile(STORES[0], file)
    file.chmod(0o666)
    file.parent.chmod(0o755)
    if is_shared:
        (file.parent / "notes").touch(0o644)
    serve(capacity=0, keep_days=1e6)
    paths = (file.parent, *file.parent.iterdir())
    still_open = [path.name for path in paths if path.stat().st_mode & 0o077]
    assert still_open == (["data", "notes"] if is_shared else [])


def test_a_folder_from_which_anyone_can_delete_is_refused(serve, file):
    (file.parent / "notes").touch()
    file.parent.chmod(0o777)
    with pytest.raises(InputError, match="any user can delete the jobs"):
        serve()


@pytest.mark.parametrize("library", ["glibc", "musl"])
def test_a_disk_without_fallocate_takes_jobs(serve, door, file, monkeypatch, library):
    """In that case glibc writes the room by itself, unless the file is open to append."""

    def fallocate(descriptor, start, size):
        if library == "musl" or fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND:
            raise OSError(errno.EOPNOTSUPP if library == "musl" else errno.EBADF, "no")
        os.pwrite(descriptor, bytes(size), start)

    monkeypatch.setattr(os, "posix_fallocate", fallocate, raising=False)
    assert serve().submit(door).id
    assert (file.parent / "reserve").stat().st_size == 32 << 20


def test_a_second_server_on_the_folder_harms_nothing(serve, command, door, file):
    service = serve()
    job = service.submit(door)
    result = command("serve", "--listen", "127.0.0.1:0", "--data", file.parent)
    assert result.returncode == 2
    assert f"--data: {file.parent} is in use by another server" in result.stderr
    assert service.cancel(job).state == CANCELLED


def newer_schema(file):
    query(file, "PRAGMA user_version = 1000")


def another_programs(file):
    file.unlink()
    query(file, "CREATE TABLE jobs (name)")


def no_database(file):
    file.write_text("These are my notes.\n" * 100)


def damaged(file):
    content = file.read_bytes()
    file.write_bytes(content[:8192].ljust(len(content), b"\xff"))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (newer_schema, "has schema version 1000, which is newer"),
        (another_programs, "is not a job store"),
        (no_database, "cannot be used: file is not a database"),
        (damaged, "is damaged"),
    ],
)
def test_a_file_that_cannot_be_used_is_left_as_it_is(serve, door, file, spoil, cause):
    with serve() as service:
        service.submit(door)
    spoil(file)
    before = file.read_bytes()
    with pytest.raises(InputError, match=f"data: .*jobs.sqlite {cause}"):
        serve()
    assert (file.read_bytes(), list(file.parent.iterdir())) == (before, [file])


def test_a_file_in_place_of_the_folder_is_named(serve, tmp_path):
    (tmp_path / "data").touch()
    with pytest.raises(InputError, match="cannot hold the jobs: not a directory"):
        serve()


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 command")
def test_the_documented_backup_can_be_repeated_and_restored(serve, searches, door, file, tmp_path):
    page = (ROOT / "docs" / "operating.md").read_text(encoding="utf-8")
    script = page.partition("## Backing up")[2].partition("```sh")[2].partition("```")[0]

    def back_up(folder):
        command = script.replace("/var/lib/taktline", folder)
        return subprocess.run(command, shell=True, cwd=tmp_path, umask=0o022).returncode

    with serve() as service:
        job, search = service.submit(door), searches.next()
        for workers in (5, 4):
            search.find(made_up(workers))
            service.until(job, lambda job, best=workers: job.solution.workers == best)
            assert back_up("data") == 0
        service.delete(job)
    assert back_up(".") != 0, "a folder without a store must not replace the last backup"
    assert (tmp_path / "backup.sqlite").stat().st_mode & 0o077 == 0
    shutil.move(tmp_path / "backup.sqlite", file)
    assert serve().get(job).solution.workers == 4
    assert searches.next().options["start"] == made_up(4).balance


def test_a_write_waits_for_the_drive_on_macos_too(file):
    with connections(file.parent) as (writer, _):
        assert writer.execute("PRAGMA fullfsync").fetchall() == [(1,)]


@pytest.mark.parametrize("store", STORES, ids=lambda store: store.stem)
def test_the_store_of_every_release_opens(serve, door, file, tmp_path, store):
    def solve(line, **options):
        asked.append(options)
        return taktline.solve(line, **options)

    asked = []
    shutil.copyfile(store, file)
    (tokens := tmp_path / "tokens").write_text("mes one\nerp two\n")
    service = serve(solve, capacity=1, access=Access(tokens=Tokens(tokens)), keep_days=1e6)
    with Caller(service.address, token="one") as mes, Caller(service.address, token="two") as erp:
        jobs = {job.request_id: mes.ended(job) for job in mes.page().jobs}
        assert list(jobs) == ["queued", "cancelled", "running", "study", "done"]
        assert [job.state for job in jobs.values()] == [DONE, CANCELLED, DONE, DONE, DONE]
        for name in ("queued", "running", "done"):
            assert taktline.check(door, jobs[name].solution).valid
        assert [case.value for case in jobs["study"].study.cases if case.solution.workers] == [
            60,
            120,
        ]
        assert mes.ids(labels={"shift": "early"}) == [mes.submit(door, request_id="done").id]
        assert [job.request_id for job in erp.page().jobs] == ["done"]
    assert (asked[0]["seed"], round(asked[0]["time_limit"])) == (7, 28)
    assert asked[0]["start"].assignments
