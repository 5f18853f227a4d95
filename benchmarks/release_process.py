"""Run by the interpreter of another installation of Taktline: times each solve that it is sent."""

import multiprocessing
import sys
from contextlib import AbstractContextManager, nullcontext, suppress
from multiprocessing.connection import Connection

import benchmarks.warm  # noqa: F401
import taktline
from benchmarks.records import RunSettings
from benchmarks.timing import Solve, timed_in_child


def serve(connection: Connection) -> None:
    """Answers each `RunRequest` with a `RunRecord`, until the benchmark closes its end."""
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        connection.send("ready")
        while True:
            request = connection.recv()
            connection.send(timed_in_child(multiprocessing.get_context("fork"), _prepared, request))


def _prepared(_: RunSettings) -> AbstractContextManager[Solve]:
    return nullcontext(taktline.solve)


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])))
