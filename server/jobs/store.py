"""Jobs on disk. A write that has returned survives a crash, and a power cut."""

import json
import sqlite3
import threading
import time
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Final, NamedTuple

from google.protobuf.message import DecodeError

from taktline.model.errors import Fault, InputError
from taktline.server.errors import NoSuchJobError, StoreError
from taktline.server.jobs.database import FILE_NAME, SCHEMA_VERSION, connections
from taktline.server.jobs.reserve import Reserve
from taktline.server.monitoring import metrics
from taktline.v1.job_pb2 import Job
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.v1.solution_pb2 import Solution
from taktline.v1.study_pb2 import StudyCase

MOST_EXPIRED_AT_ONCE = 100
"""A long backlog must not hold up the saving of results."""
_LIST = "(SELECT value FROM json_each(?))"
_BULKY_FIELDS: Final = (
    *("balance", "conflict", "notes", "progress"),
    *("rebalancing", "run", "worker_loads"),
)


class StoredJob(NamedTuple):
    """A job with its owner, and the search time that it has used."""

    owner: str
    job: Job
    seconds_spent: float


class Store:
    """The jobs of a data folder. Its methods raise `StoreError` if the disk fails."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._opened = ExitStack()
        self._writer, self._reader = self._opened.enter_context(connections(folder))
        self._reserve = self._opened.enter_context(closing(Reserve(folder)))
        # Moving the log into the file takes room too, which the reserve must cover.
        [page_bytes] = self._writer.execute("PRAGMA page_size").fetchone()
        self._slack_pages = self._slack // page_bytes + 1
        self._writer.execute(f"PRAGMA wal_autocheckpoint = {self._slack_pages}")
        self._writing, self._reading = threading.Lock(), threading.Lock()
        self._has_failed = False
        self._room_wanted = 0
        """The bytes of the last job that was refused for want of room."""
        metrics.STORE_BYTES.set_function(self._size)

    def close(self) -> None:
        """Closes the database, and unlocks the folder."""
        with self._writing, self._reading:
            self._opened.close()

    def probe(self) -> None:
        """Raises `StoreError` for as long as jobs cannot be added."""
        with self._writing, _explained("write"):
            self._require_room(self._room_wanted)
            if self._has_failed:
                self._writer.execute(f"PRAGMA user_version = {SCHEMA_VERSION}")  # Changes nothing.
                self._has_failed = False

    def add(self, owner: str, job: Job, request: SubmitJobRequest) -> None:
        """Stores a new job with its request."""
        content = request.SerializeToString()

        def insert(database: sqlite3.Connection) -> None:
            self._require_room(2 * len(content))  # Once in the log, and once in the file.
            summary = _summary(job).SerializeToString()
            # Numbers go out in page tokens. Taken from the clock, they do not count others' jobs.
            [last] = database.execute("SELECT coalesce(max(number), 0) FROM jobs").fetchone()
            number = max(last + 1, time.time_ns() // 1000)
            database.execute(
                "INSERT INTO jobs VALUES (?, ?, ?, ?, ?, 0, NULL, ?)",
                (number, job.id, owner, job.request_id or None, job.state, summary),
            )
            database.execute("INSERT INTO requests VALUES (?, ?)", (job.id, content))
            database.execute("INSERT INTO results VALUES (?, ?)", (job.id, job.SerializeToString()))
            labels = [(job.id, key, value) for key, value in job.labels.items()]
            database.executemany("INSERT INTO labels VALUES (?, ?, ?)", labels)

        self._write(insert)

    def update(
        self, jobs: Collection[Job], seconds_spent: Mapping[str, float], reserve: float = 0.0
    ) -> None:
        """Saves jobs and their search times. A job that was deleted meanwhile stays deleted.

        On a full disk, it may use this share of the `Reserve`.
        """

        def save(database: sqlite3.Connection) -> None:
            for job in jobs:
                end = job.end_time.ToNanoseconds() / 1e9 if job.HasField("end_time") else None
                database.execute(
                    "UPDATE jobs SET state = ?, end_time = ?, summary = ? WHERE id = ?",
                    (job.state, end, _summary(job).SerializeToString(), job.id),
                )
                database.execute(
                    "UPDATE results SET job = ? WHERE id = ?", (job.SerializeToString(), job.id)
                )
            database.executemany(
                "UPDATE jobs SET seconds_spent = ?2 WHERE id = ?1", seconds_spent.items()
            )

        self._write(save, reserve)

    def delete(self, *job_ids: str) -> None:
        """Removes the jobs with their requests and results, even on a full disk."""
        statement, rows = "DELETE FROM jobs WHERE id = ?", [(job_id,) for job_id in job_ids]
        self._write(lambda database: database.executemany(statement, rows), reserve=1.0)
        with suppress(StoreError):  # The jobs are gone, and new ones can use their pages.
            self._shrink()
        if self._room_wanted:
            with self._writing, self._reserve.lent(1.0):
                self._checkpoint("TRUNCATE")  # Only this gives the room back to the disk.

    def expire(self, ended_before: float) -> list[str]:
        """Deletes some of the jobs that ended before this time, and returns their ids."""
        query = "SELECT id FROM jobs WHERE end_time < ? LIMIT ?"
        most = 1 if self._has_failed else MOST_EXPIRED_AT_ONCE  # The reserve may hold no more.
        if expired := [job_id for (job_id,) in self._rows(query, ended_before, most)]:
            self.delete(*expired)
        return expired

    def job(self, owners: Sequence[str], job_id: str) -> Job:
        """The whole job. Raises `NoSuchJobError` unless it belongs to one of the owners."""
        query = f"SELECT job FROM jobs JOIN results USING (id) WHERE owner IN {_LIST} AND id = ?"
        return Job.FromString(self._only(query, json.dumps(owners), job_id))

    def request(self, job_id: str) -> SubmitJobRequest:
        """The request that made the job. Raises `NoSuchJobError` if there is none."""
        query = "SELECT request FROM requests WHERE id = ?"
        return SubmitJobRequest.FromString(self._only(query, job_id))

    def id_for(self, owners: Sequence[str], request_id: str) -> str:
        """The id of the job with this request id, of the first owner who has one; or else ""."""
        query = "SELECT id FROM jobs WHERE owner = ? AND request_id = ?"
        found = (row[0] for owner in owners for row in self._rows(query, owner, request_id))
        return next(found, "")

    def unfinished(self) -> list[StoredJob]:
        """The jobs that have not ended, oldest first. Raises `InputError` for a damaged store."""
        query = (
            "SELECT owner, job, seconds_spent FROM jobs JOIN results USING (id) "
            "WHERE end_time IS NULL ORDER BY number"
        )
        try:
            return [
                StoredJob(who, Job.FromString(job), spent) for who, job, spent in self._rows(query)
            ]
        except (StoreError, DecodeError):
            message = f"{self._path} is damaged or unreadable. Restore a backup, or move it away."
            raise InputError([Fault("data", message)]) from None

    def page(
        self,
        owners: Sequence[str],
        before: int,
        size: int,
        labels: Mapping[str, str],
        states: Sequence[int],
        unsaved: Mapping[str, Job],
    ) -> list[tuple[int, Job]]:
        """The numbers and summaries of jobs, newest first. `unsaved` replace the stored ones."""
        query = f"SELECT number, summary FROM jobs WHERE owner IN {_LIST} AND number < ?"
        values: list[object] = [json.dumps(owners), before]
        if states:
            query += f" AND (state IN {_LIST} AND id NOT IN {_LIST} OR id IN {_LIST})"
            wanted = [job.id for job in unsaved.values() if job.state in states]
            values += map(json.dumps, (states, list(unsaved), wanted))
        for label in labels.items():
            query += (
                " AND EXISTS (SELECT 1 FROM labels WHERE id = jobs.id AND key = ? AND value = ?)"
            )
            values += label
        rows = self._rows(f"{query} ORDER BY number DESC LIMIT ?", *values, size)
        stored = ((number, Job.FromString(summary)) for number, summary in rows)
        return [(n, _summary(unsaved[job.id]) if job.id in unsaved else job) for n, job in stored]

    def _only(self, query: str, *values: object) -> bytes:
        for (content,) in self._rows(query, *values):
            return bytes(content)
        raise NoSuchJobError

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._reading, _explained("read"):
            return self._reader.execute(query, values).fetchall()

    def _write(self, change: Callable[[sqlite3.Connection], object], reserve: float = 0.0) -> None:
        """Runs one transaction. If it fails, it is tried again with this share of the reserve."""
        with self._writing, _explained("write"):
            try:
                with self._writer:
                    change(self._writer)
                return
            except sqlite3.OperationalError:
                self._has_failed = True
                # After this, the next write can reuse the room that the log already has.
                self._checkpoint("PASSIVE")
                if not reserve:
                    raise
            with self._reserve.lent(reserve):
                try:
                    with self._writer:
                        change(self._writer)
                finally:
                    self._checkpoint("TRUNCATE")

    def _shrink(self) -> None:
        """Cuts the free pages off the file, in steps that are small enough for the reserve."""
        [(free_pages,)] = self._rows("PRAGMA freelist_count")
        step = f"PRAGMA incremental_vacuum({self._slack_pages})"
        for _ in range(0, free_pages, self._slack_pages):
            self._write(lambda database: database.executescript(step), reserve=1.0)

    def _checkpoint(self, mode: str) -> None:
        with suppress(sqlite3.Error):
            self._writer.execute(f"PRAGMA wal_checkpoint({mode})").fetchall()

    def _require_room(self, size: int) -> None:
        """Requires so many bytes beside the reserve, and some slack for other jobs' results."""
        self._room_wanted = max(size, 1)
        if not self._reserve.has_beside_it(size + self._slack):
            metrics.STORE_ERRORS.inc()
            raise StoreError(
                "the server cannot write its job store: disk full. Delete jobs, or make room."
            )
        self._room_wanted = 0

    @property
    def _slack(self) -> int:
        return self._reserve.size // 8

    def _size(self) -> int:
        size = 0
        for file in (self._path, self._path.with_name(f"{FILE_NAME}-wal")):
            with suppress(OSError):
                size += file.stat().st_size
        return size


@contextmanager
def _explained(verb: str) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        metrics.STORE_ERRORS.inc()
        hint = " Is its disk full?" if verb == "write" and "full" not in str(error) else ""
        raise StoreError(f"the server cannot {verb} its job store: {error}.{hint}") from None


def solutions_in(job: Job) -> list[Solution]:
    """The solutions that the job holds so far: its own, or those of its study's cases."""
    holders: list[Job | StudyCase] = [job, *job.study.cases]
    return [holder.solution for holder in holders if holder.HasField("solution")]


def _summary(job: Job) -> Job:
    summary = Job()
    summary.CopyFrom(job)
    for solution in solutions_in(summary):
        for name in _BULKY_FIELDS:
            solution.ClearField(name)
        if solution.HasField("sequence"):
            solution.sequence.ClearField("orders")
    return summary
