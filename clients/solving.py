"""Runs a command's search, here or on a server, and shows its progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event

from taktline.clients import progress
from taktline.clients.delivery import deliver
from taktline.clients.errors import ServerError
from taktline.clients.exits import ExitCode
from taktline.clients.interrupts import stop_request
from taktline.clients.local import announce_compile
from taktline.clients.output_flags import OutputFlags
from taktline.clients.server_flags import ServerFlags
from taktline.model.options import Keywords, Options
from taktline.server.background import BackgroundSolve, cut_short
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, StopReason


def run(line: Line, keywords: Keywords, where: ServerFlags, outputs: OutputFlags) -> ExitCode:
    options = Options(**keywords)
    with _solver(line, keywords, where) as prepare, stop_request() as cancel:
        search = BackgroundSolve(prepare(cancel), cancel)
        progress.follow(search, options.seconds)
        try:
            solution = search.result()
        except ServerError:
            if search.best:
                reason = StopReason.STOP_REASON_CANCELLED
                deliver(line, cut_short(line, search.best, reason, search.started), outputs)
            raise
        return deliver(line, solution, outputs)


@contextmanager
def _solver(
    line: Line, keywords: Keywords, where: ServerFlags
) -> Iterator[Callable[[Event], Callable[..., Solution]]]:
    """Gives a function that gets the search ready, so that the clock shown leaves that out."""
    if where.server is None:
        from taktline.solver.solve import prepare

        yield partial(prepare, line, Options(**keywords), on_compile=announce_compile)
        return
    with where.connect() as client:
        yield lambda _: partial(client.solve, line, **keywords)
