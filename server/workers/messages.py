"""What a server and a worker say to each other, and how that goes down a pipe."""

import pickle
import queue
from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum
from typing import IO, NamedTuple

UNSETTLED_EXIT = 75
"""The exit code of a worker that ends itself, to stop a step that has outlasted its search."""


class Kind(IntEnum):
    """What a message says, and so what its payload holds."""

    SOLVE = 1
    """The worker is to search. The payload is a `SubmitJobRequest` for a solve or a sequence."""
    CANCEL = 2
    COMPILING = 3
    READY = 4
    """The worker is warm and idle."""
    STARTED = 5
    """The time limit runs from now."""
    INCUMBENT = 6
    """The payload is a better `Solution`."""
    RESULT = 7
    """The payload is the final `Solution`."""
    REFUSED = 8
    """The payload is the faults of the request, as JSON."""
    FAILED = 9
    """The payload is an exception's text for the caller and its origin for the log, as JSON."""
    LOST = 10
    """The payload says what became of the worker, in words that follow "it"."""


class WorkerMessage(NamedTuple):
    """One message to or from a worker."""

    kind: Kind
    payload: bytes = b""

    @property
    def is_last(self) -> bool:
        """Whether the message ends its search."""
        return self.kind in (Kind.RESULT, Kind.REFUSED, Kind.FAILED, Kind.LOST)


class Inbox(queue.SimpleQueue[WorkerMessage]):
    """The messages of one search that have not been read."""

    def next(self, timeout: float) -> WorkerMessage | None:
        """The oldest message, or None if there is none within the timeout."""
        try:
            return self.get(timeout=timeout)
        except queue.Empty:
            return None


def lost(cause: str) -> WorkerMessage:
    """The message that tells a search of the loss of its worker."""
    return WorkerMessage(Kind.LOST, cause.encode())


def write(pipe: IO[bytes], message: WorkerMessage) -> None:
    """Sends one message down a pipe."""
    pipe.write(pickle.dumps(message))  # In one write, so that those of two threads do not mix.
    pipe.flush()


def read(pipe: IO[bytes]) -> Iterator[WorkerMessage]:
    """Yields a pipe's messages until the other side ends, even in the middle of one."""
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)
