"""Opens the SQLite file of a data folder, once sure that doing so harms nothing."""

import fcntl
import os
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from taktline.model.errors import Fault, InputError
from taktline.server.jobs import reserve

FILE_NAME = "jobs.sqlite"
SCHEMA_VERSION = 1
APPLICATION_ID = int.from_bytes(b"TAKT")
"""This number marks the file as Taktline's."""
MOST_IDLE_LOG_BYTES = 16 << 20
INCREMENTAL = 2
"""With this `auto_vacuum`, a deletion moves no pages, and so needs next to no room."""

# The large messages have tables of their own, so that lists and heartbeats never touch them.
_SCHEMA = f"""
BEGIN;
CREATE TABLE jobs (
    number INTEGER PRIMARY KEY,  -- rises with each submission
    id TEXT NOT NULL UNIQUE,
    owner TEXT NOT NULL,
    request_id TEXT,
    state INTEGER NOT NULL,      -- a JobState
    seconds_spent REAL NOT NULL,
    end_time REAL,               -- in seconds since 1970
    summary BLOB NOT NULL,       -- the Job, without its balances
    UNIQUE (owner, request_id)
);
CREATE INDEX jobs_by_owner ON jobs (owner, number);
CREATE INDEX jobs_by_end ON jobs (end_time);
CREATE TABLE requests (
    id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    request BLOB NOT NULL        -- the SubmitJobRequest
);
CREATE TABLE results (
    id TEXT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    job BLOB NOT NULL            -- the whole Job
);
CREATE TABLE labels (
    id TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (id, key)
);
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""


@contextmanager
def connections(folder: Path) -> Iterator[tuple[sqlite3.Connection, sqlite3.Connection]]:
    """Gives a connection to write with, and one to read with that never waits for the other."""
    path = folder.absolute() / FILE_NAME
    with ExitStack() as opened:
        try:
            opened.enter_context(_locked(folder))
            if not path.exists():
                path.touch(mode=0o600)  # SQLite gives its other files the same mode.
            writer = opened.enter_context(closing(_connect(path)))
            _prepare(writer, path)
            _make_private(folder)
            reader = opened.enter_context(closing(_connect(path)))
        except OSError as error:
            _refuse(f"{folder} cannot hold the jobs: {str(error.strerror).lower()}.")
        except sqlite3.Error as error:
            _refuse(f"{path} cannot be used: {error}.")
        yield writer, reader


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The system lifts the lock when this process ends, however it ends."""
    if not folder.exists():
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            _refuse(f"{folder} is in use by another server. Stop that, or give another folder.")
        yield
    finally:
        os.close(descriptor)


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, check_same_thread=False)


def _prepare(database: sqlite3.Connection, path: Path) -> None:
    [version] = database.execute("PRAGMA user_version").fetchone()
    [application] = database.execute("PRAGMA application_id").fetchone()
    is_new = not version and not database.execute("SELECT 1 FROM sqlite_master").fetchall()
    if version > SCHEMA_VERSION:
        _refuse(
            f"{path} has schema version {version}, which is newer than this Taktline's "
            f"{SCHEMA_VERSION}. Upgrade Taktline, or give another folder."
        )
    if not is_new and (application, version) != (APPLICATION_ID, SCHEMA_VERSION):
        _refuse(f"{path} is not a job store of Taktline. Give another folder.")
    if database.execute("PRAGMA auto_vacuum").fetchone() != (INCREMENTAL,):
        database.execute(f"PRAGMA auto_vacuum = {INCREMENTAL}")
    database.executescript(f"""
        PRAGMA journal_mode = WAL;
        PRAGMA journal_size_limit = {MOST_IDLE_LOG_BYTES};
        PRAGMA synchronous = FULL;
        PRAGMA fullfsync = ON;  -- On macOS, a plain fsync leaves the data in the drive's cache.
        PRAGMA foreign_keys = ON;
        PRAGMA secure_delete = FAST;  -- Zeroing a large job's pages would fill the log.
    """)
    if is_new:
        database.executescript(_SCHEMA)


def _make_private(folder: Path) -> None:
    """Closes the store to other users, as a copy or a restored backup may not be.

    The folder is closed too, unless it also holds other things.
    """
    paths = list(folder.iterdir())
    own = [path for path in paths if path.name.startswith((FILE_NAME, reserve.FILE_NAME))]
    for path in own:
        if path.stat().st_mode & 0o077:
            path.chmod(0o600)
    if own == paths:
        with suppress(PermissionError):  # A mounted volume is often another user's.
            folder.chmod(folder.stat().st_mode & ~0o077)
    if folder.stat().st_mode & (stat.S_IWOTH | stat.S_ISVTX) == stat.S_IWOTH:
        _refuse(f"any user can delete the jobs in {folder}. Give a folder of the server's own.")


def _refuse(message: str) -> NoReturn:
    raise InputError([Fault("data", message)]) from None
