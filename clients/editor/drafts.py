"""Keeps every step and scenario of the planner's work on disk, as soon as it is made."""

import hashlib
import json
import sqlite3
import time
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from taktline.clients.editor.editing.board import Board, Inspector
from taktline.clients.editor.editing.steps import Step
from taktline.clients.editor.files import Source
from taktline.formats.files.findings import refusal
from taktline.model.valid_line import ValidLine
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution

MOST_STEPS = 1000
"""So many steps of a draft can be undone. One of a plant takes about 70 KB."""
SCHEMA_VERSION = 1

_SCHEMA = f"""
CREATE TABLE IF NOT EXISTS drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    source TEXT NOT NULL,             -- JSON: the file that was opened, and how it is read
    position INTEGER NOT NULL,        -- the step that is shown, or 0
    saved INTEGER NOT NULL,           -- the step that the files hold, or 0
    touched REAL NOT NULL);
CREATE TABLE IF NOT EXISTS files (    -- each file that a draft has read or written, as it was then
    path TEXT PRIMARY KEY,
    draft INTEGER NOT NULL REFERENCES drafts ON DELETE CASCADE,
    digest TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS lines (digest TEXT PRIMARY KEY, line BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS steps (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    draft INTEGER NOT NULL REFERENCES drafts ON DELETE CASCADE,
    scenario TEXT,                    -- a scenario's name, or NULL for a step of the history
    label TEXT NOT NULL,
    line TEXT NOT NULL,
    by_hand TEXT NOT NULL,
    solution BLOB NOT NULL);
CREATE INDEX IF NOT EXISTS history ON steps (draft, scenario, id, label);
PRAGMA user_version = {SCHEMA_VERSION};
"""
_HISTORY = "FROM steps WHERE draft = ? AND scenario IS NULL"


class DraftEntry(NamedTuple):
    """A draft, as the first screen lists it."""

    id: int
    source: Source
    is_saved: bool
    touched: float


class Drafts:
    """The drafts of one user, in a folder that nobody else can read."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
            folder.chmod(0o700)
            self.database = sqlite3.connect(folder / "drafts.sqlite", check_same_thread=False)
            if self.database.execute("PRAGMA user_version").fetchone()[0] > SCHEMA_VERSION:
                raise sqlite3.DatabaseError("a newer Taktline wrote them")
            self.database.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON;"
                + _SCHEMA
            )
        except (OSError, sqlite3.Error) as error:
            message = f"the drafts cannot be kept here: {error}. Give another folder with --data."
            raise refusal(message, str(folder)) from None

    def entries(self) -> list[DraftEntry]:
        """The drafts that have any step, the latest first."""
        query = "SELECT id, source, position = saved, touched FROM drafts WHERE position"
        rows = self.database.execute(f"{query} ORDER BY touched DESC")
        return [DraftEntry(key, _source(text), saved, at) for key, text, saved, at in rows]

    def of_file(self, source: Source) -> int:
        """The id of the draft that has read or written the file, or else that of a new one."""
        known = self.database.execute("SELECT draft FROM files WHERE path = ?", [source.path])
        if row := known.fetchone():
            return int(row[0])
        with self.database:
            query = "INSERT INTO drafts VALUES (NULL, ?, 0, 0, 0)"
            new = self.database.execute(query, [json.dumps(source._asdict())]).lastrowid
            self.database.execute("INSERT INTO files VALUES (?, ?, '')", [source.path, new])
        return new or 0

    def lock(self, key: int) -> FileLock:
        """Takes a draft for this process. Raises `InputError` if another has it."""
        lock = FileLock(self.folder / f"{key}.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            message = "another editor has this line open. Use its page, or stop it first."
            raise refusal(message) from None
        return lock

    def forget(self, key: int) -> None:
        """Deletes a draft that no editor has open."""
        lock = self.lock(key)
        with self.database:
            self.database.execute("DELETE FROM drafts WHERE id = ?", [key])
            self.database.execute("DELETE FROM lines WHERE digest NOT IN (SELECT line FROM steps)")
        lock.release()


class Draft:
    """The work on one line: its history, its scenarios, and the files that it knows."""

    def __init__(self, drafts: Drafts, key: int) -> None:
        self.id, self.lock, self._database = key, drafts.lock(key), drafts.database
        self._known_line: tuple[str, Inspector] | None = None
        self.step = self.load(self._field("position"))
        """The step that is shown. It is None until the file has been read."""

    @property
    def source(self) -> Source:
        """The file that was opened, and how it is read."""
        return _source(self._field("source"))

    @property
    def is_saved(self) -> bool:
        """Whether the files hold the step that is shown."""
        return bool(self._field("position = saved"))

    def note_source(self, source: Source) -> None:
        """Keeps which file was opened, and how it is read."""
        with self._database:
            self._set("source", json.dumps(source._asdict()))

    def note_files(self, digests: dict[Path, str], is_saved: bool = True) -> None:
        """Notes what these files hold now, and whether they give the step that is shown."""
        with self._database:
            rows = [(str(path), self.id, digest) for path, digest in digests.items()]
            self._database.executemany("INSERT OR REPLACE INTO files VALUES (?, ?, ?)", rows)
            self._set("saved", self._field("position") if is_saved else 0)

    def digest_of(self, path: Path) -> str:
        """What the file held when this draft last read or wrote it, or "" if it never did."""
        query = "SELECT digest FROM files WHERE path = ? AND draft = ?"
        return str((self._database.execute(query, [str(path), self.id]).fetchone() or [""])[0])

    def add(self, step: Step, replaces: bool = False) -> None:
        """Shows a new step, after or in place of the present one. What was undone is dropped."""
        position = self._field("position")
        with self._database as database:
            database.execute(f"DELETE {_HISTORY} AND id > ?", [self.id, position - replaces])
            self._set("position", self._insert(step, None))
            oldest = f"SELECT id {_HISTORY} ORDER BY id DESC LIMIT 1 OFFSET {MOST_STEPS}"
            database.execute(f"DELETE {_HISTORY} AND id < ({oldest})", [self.id, self.id])
        self.step = step

    def neighbours(self) -> tuple[tuple[int, str] | None, tuple[int, str] | None]:
        """Where undo and redo would lead, each with the label of the change."""
        where = [self.id, self._field("position")]
        before, after = (
            self._database.execute(f"SELECT id, label {_HISTORY} AND {which} LIMIT 1", where)
            for which in ("id < ? ORDER BY id DESC", "id > ? ORDER BY id")
        )
        earlier = before.fetchone()
        return earlier and self.step and (earlier[0], self.step.label), after.fetchone()

    def go_to(self, key: int) -> None:
        """Shows another step of the history."""
        step = self.load(key)
        with self._database:
            self._set("position", key)
        self.step = step

    def scenarios(self) -> dict[int, str]:
        """The name of each scenario by its id, the oldest first."""
        query = "SELECT id, scenario FROM steps WHERE draft = ? AND scenario NOT NULL ORDER BY id"
        return dict(self._database.execute(query, [self.id]))

    def keep(self, name: str, step: Step) -> None:
        """Keeps the step as a scenario."""
        with self._database:
            self._insert(step, name)

    def drop(self, key: int) -> None:
        """Deletes a scenario."""
        with self._database:
            query = "DELETE FROM steps WHERE id = ? AND draft = ? AND scenario NOT NULL"
            self._database.execute(query, [key, self.id])

    def load(self, key: int) -> Step | None:
        """A step or a scenario, or None if the draft has none with that id."""
        query = "SELECT label, line, by_hand, solution FROM steps WHERE id = ? AND draft = ?"
        if not (row := self._database.execute(query, [key, self.id]).fetchone()):
            return None
        label, digest, by_hand, packed = row
        if not self._known_line or self._known_line[0] != digest:
            stored = self._database.execute("SELECT line FROM lines WHERE digest = ?", [digest])
            line = Line.FromString(zlib.decompress(stored.fetchone()[0]))
            self._known_line = digest, Inspector(ValidLine(line))
        solution = Solution.FromString(zlib.decompress(packed))
        board = Board.of(self._known_line[1], solution.balance)
        launches = solution.sequence.orders[:]
        return Step(label, board, json.loads(by_hand), launches, solution.lower_bound)

    def _insert(self, step: Step, scenario: str | None) -> int | None:
        inspector = step.board.inspector
        if self._known_line and self._known_line[1] is inspector:
            digest = self._known_line[0]
        else:
            data = inspector.line.message.SerializeToString(deterministic=True)
            digest = hashlib.sha256(data).hexdigest()
        # The line is looked for each time, since a write that failed has taken it back.
        if not self._database.execute("SELECT 1 FROM lines WHERE digest = ?", [digest]).fetchone():
            data = zlib.compress(inspector.line.message.SerializeToString(), 1)
            self._database.execute("INSERT INTO lines VALUES (?, ?)", [digest, data])
        self._known_line = digest, inspector
        solution = Solution(balance=step.board.balance(), lower_bound=step.bound)
        solution.sequence.orders.extend(step.launches)
        packed = zlib.compress(solution.SerializeToString(), 1)
        values = [self.id, scenario, step.label, digest, json.dumps(list(step.by_hand)), packed]
        query = "INSERT INTO steps VALUES (NULL, ?, ?, ?, ?, ?, ?)"
        return self._database.execute(query, values).lastrowid

    def _field(self, name: str) -> Any:
        query = f"SELECT {name} FROM drafts WHERE id = ?"
        if not (row := self._database.execute(query, [self.id]).fetchone()):
            raise refusal("another editor has deleted this draft.")
        return row[0]

    def _set(self, name: str, value: object) -> None:
        query = f"UPDATE drafts SET {name} = ?, touched = ? WHERE id = ?"
        self._database.execute(query, [value, time.time(), self.id])


def _source(text: str) -> Source:
    return Source(**json.loads(text))
