"""Runs a command's search, here or on a server, and shows its progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from taktline.clients import progress
from taktline.clients.delivery import deliver
from taktline.clients.errors import ServerError
from taktline.clients.exits import ExitCode
from taktline.clients.interrupts import stop_request
from taktline.clients.local import local_solver
from taktline.clients.output_flags import OutputFlags
from taktline.clients.server_flags import ServerFlags
from taktline.server.background import BackgroundSolve, cut_short
from taktline.solver.options import Keywords, Options
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, StopReason


def run(line: Line, keywords: Keywords, where: ServerFlags, outputs: OutputFlags) -> ExitCode:
    options = Options(**keywords)
    with _solver(where, options) as solve, stop_request() as cancel:
        search = BackgroundSolve(partial(solve, line, **keywords), cancel)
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
def _solver(where: ServerFlags, options: Options) -> Iterator[Callable[..., Solution]]:
    if where.server is None:
        yield local_solver(options.needs_kernels)
        return
    with where.connect() as client:
        yield client.solve
