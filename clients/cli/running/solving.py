"""Runs a command's search, here or on a server, and shows its progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event

from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.solutions import deliver
from taktline.clients.cli.running import progress
from taktline.clients.cli.running.interrupts import stop_request
from taktline.clients.cli.terminal import announce_compile
from taktline.clients.python.errors import ServerError
from taktline.model.options import Keywords, Options
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Solution, StopReason
from taktline.wire.background import BackgroundSolve, cut_short


def run(
    line: ValidLine, keywords: Keywords, connection: ServerFlags, outputs: OutputFlags
) -> ExitCode:
    """Searches and delivers the result. If the server is lost, delivers the best so far first."""
    options = Options(**keywords)
    with _solver(line, keywords, connection) as prepare, stop_request() as cancel:
        search = BackgroundSolve(prepare(cancel), cancel)
        progress.follow(search, options.seconds)
        try:
            solution = search.result()
        except ServerError:
            if search.best:
                reason = StopReason.STOP_REASON_CANCELLED
                deliver(line, cut_short(line.message, search.best, reason, search.started), outputs)
            raise
        return deliver(line, solution, outputs)


@contextmanager
def _solver(
    line: ValidLine, keywords: Keywords, connection: ServerFlags
) -> Iterator[Callable[[Event], Callable[..., Solution]]]:
    """Gives a function that gets the search ready, so that the clock shown leaves that out."""
    if connection.server is None:
        from taktline.solver.solve import prepare

        yield partial(prepare, line, Options(**keywords), on_compile=announce_compile)
        return
    with connection.connect() as client:
        yield lambda _: partial(client.solve, line.message, **keywords)
