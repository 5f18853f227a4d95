"""The log: one JSON object a row, with nothing in it that came from a line or a token."""

import json
import logging
import os
import queue
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

BACKLOG = 10_000
"""Rows that wait for a slow reader. Later ones are dropped, so that the log holds up no call."""
FLUSH_SECONDS = 1.0
STANDARD_ERROR = 2
LEVELS = ("debug", "info", "warning", "error")

_logger = logging.getLogger("taktline.server")
_logger.addHandler(logging.NullHandler())
_of_call: ContextVar[dict[str, object]] = ContextVar("of_call")


def add_to_rows(**fields: object) -> None:
    """Adds the fields to every later row of this call. A front gives each call its own context."""
    _of_call.set(fields)


def _log(level: int, event: str, /, **fields: object) -> None:
    _logger.log(level, event, extra={"fields": fields | _of_call.get({})})


debug = partial(_log, logging.DEBUG)
"""Logs an event that is too frequent to be of use, unless something is wrong."""
info = partial(_log, logging.INFO)
"""Logs an ordinary event with its fields."""
warning = partial(_log, logging.WARNING)
"""Logs an event that the server recovers from by itself."""
error = partial(_log, logging.ERROR)
"""Logs an event that an operator should look into."""


def origin(exception: BaseException) -> str:
    """The type of an exception and where it was raised. Its text may name tasks, so is left out."""
    frames = traceback.extract_tb(exception.__traceback__)[::-1]
    places = (f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    return f"{type(exception).__name__} at {' < '.join(places)}"


@contextmanager
def to_standard_error(level: str, *, hides_job_ids: bool = False) -> Iterator[None]:
    """Writes the log, with the libraries' warnings too, so that every row is JSON.

    Where a job's id is the key to it, `hides_job_ids` leaves only its first half in the log.
    """
    handler = _JsonRows(hides_job_ids)
    logging.getLogger().addHandler(handler)
    logging.captureWarnings(True)
    _logger.setLevel(level.upper())
    handler.setLevel(level.upper())
    try:
        yield
    finally:
        logging.getLogger().removeHandler(handler)
        handler.finish()


class _JsonRows(logging.Handler):
    """Writes rows on a thread of its own.

    With `QueueHandler` and `QueueListener`, a reader that is stuck would keep the server from
    exiting, and each row that finds the queue full would block its call on a traceback.
    """

    def __init__(self, hides_job_ids: bool) -> None:
        super().__init__()
        self._hides_job_ids = hides_job_ids
        self._rows: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._dropped = 0
        self._writer = threading.Thread(target=self._write, name="log", daemon=True)
        self._writer.start()

    def emit(self, record: logging.LogRecord) -> None:
        if self._rows.qsize() >= BACKLOG:
            self._dropped += 1
            return
        moment = datetime.fromtimestamp(record.created, UTC)
        row = {
            "time": moment.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            **_content(record),
        }
        if self._hides_job_ids:
            row |= {name: _halved(row[name]) for name in ("job", "jobs") if row.get(name)}
        if self._dropped:
            row["rows_dropped"], self._dropped = self._dropped, 0
        self._rows.put(f"{json.dumps(row, default=str)}\n")

    def finish(self) -> None:
        self._rows.put("")
        self._writer.join(FLUSH_SECONDS)

    def _write(self) -> None:
        # Not through sys.stderr: stuck in there, this thread would hold a lock that the exit needs.
        while row := self._rows.get().encode():
            with suppress(OSError):
                while row:
                    row = row[os.write(STANDARD_ERROR, row) :]


def _halved(ids: object) -> object:
    return [_halved(each) for each in ids] if isinstance(ids, list) else str(ids)[:16]


def _content(record: logging.LogRecord) -> dict[str, object]:
    if record.name == _logger.name:
        return {"event": record.msg, **getattr(record, "fields", {})}
    # A library's message may quote an exception or an argument. Where it was logged is safe.
    content: dict[str, object] = {"event": "library", "source": f"{record.name}:{record.lineno}"}
    if record.exc_info and record.exc_info[1]:
        content["origin"] = origin(record.exc_info[1])
    return content
