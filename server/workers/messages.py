"""What a server and a worker say to each other, and how that goes down a pipe."""

import struct
from collections.abc import Iterator
from enum import IntEnum
from typing import IO, NamedTuple

_HEADER = struct.Struct("<BQ")
"""The kind, and the length of the payload."""
UNSETTLED_EXIT = 75
"""The exit code of a worker that ends itself, to stop a step that has outlasted its search."""


class Kind(IntEnum):
    SOLVE = 1
    """To a worker, with a `SolveRequest`."""
    CANCEL = 2
    COMPILING = 3
    READY = 4
    """The worker is warm and idle."""
    STARTED = 5
    """The time limit runs from now."""
    INCUMBENT = 6
    """With a `Solution`."""
    RESULT = 7
    """With the final `Solution`."""
    REFUSED = 8
    """With the faults of the request, as JSON."""
    FAILED = 9
    """With an exception's text for the caller and its origin for the log, as JSON."""
    LOST = 10
    """With what became of the worker, in words that follow "it"."""


class Report(NamedTuple):
    kind: Kind
    payload: bytes = b""

    @property
    def is_last(self) -> bool:
        return self.kind in (Kind.RESULT, Kind.REFUSED, Kind.FAILED, Kind.LOST)


def lost(cause: str) -> Report:
    return Report(Kind.LOST, cause.encode())


def write(pipe: IO[bytes], report: Report) -> None:
    pipe.write(_HEADER.pack(report.kind, len(report.payload)) + report.payload)
    pipe.flush()


def read(pipe: IO[bytes]) -> Iterator[Report]:
    """Ends when the other side does, even in the middle of a report."""
    while len(header := pipe.read(_HEADER.size)) == _HEADER.size:
        kind, size = _HEADER.unpack(header)
        if len(payload := pipe.read(size)) < size:
            return
        yield Report(Kind(kind), payload)
