"""Runs a command's search, here or on a server, and shows its progress."""

from collections.abc import Callable
from functools import partial
from threading import Event

from taktline.clients.cli.exits import ExitCode
from taktline.clients.cli.flags.connection import ServerFlags
from taktline.clients.cli.flags.output import OutputFlags
from taktline.clients.cli.output.results import deliver
from taktline.clients.cli.running import progress
from taktline.clients.cli.running.interrupts import stop_request
from taktline.clients.cli.terminal import announce_compile
from taktline.clients.python.errors import ServerError
from taktline.model.options import Keywords, Options
from taktline.model.valid_line import ValidLine
from taktline.v1.solution_pb2 import Solution, StopReason
from taktline.wire.background import BackgroundSolve, cut_short
from taktline.wire.options import SequenceKeywords

Prepare = Callable[[Event], Callable[..., Solution]]
"""Gets a search ready, so that the clock shown leaves that out."""


def run(
    line: ValidLine, keywords: Keywords, connection: ServerFlags, outputs: OutputFlags
) -> ExitCode:
    """Searches and delivers the result. If the server is lost, delivers the best so far first."""
    options = Options(**keywords)
    if connection.server is None:
        from taktline.solver.solve import LineSolver

        here = partial(LineSolver(line, options, is_last=True).prepare, on_compile=announce_compile)
        return _follow(line, here, options, outputs, "balance")
    with connection.connect() as client:
        search = partial(client.solve, line.message, **keywords)
        return _follow(line, lambda _: search, options, outputs, "balance")


def run_sequence(
    line: ValidLine,
    given: Solution | None,
    keywords: SequenceKeywords,
    connection: ServerFlags,
    outputs: OutputFlags,
) -> ExitCode:
    """Searches for the sequence of a given balance, or of the spacing alone, and delivers it."""
    options = Options(**keywords)
    if connection.server is None:
        from taktline.solver.sequence import prepare_sequence

        here = partial(prepare_sequence, line, given, options, on_compile=announce_compile)
        return _follow(line, here, options, outputs, "sequence")
    with connection.connect() as client:
        search = partial(client.sequence, line.message, given, **keywords)
        return _follow(line, lambda _: search, options, outputs, "sequence")


def _follow(
    line: ValidLine, prepare: Prepare, options: Options, outputs: OutputFlags, sought: str
) -> ExitCode:
    with stop_request() as cancel:
        search = BackgroundSolve(prepare(cancel), cancel)
        progress.follow(search, options.seconds, sought)
        try:
            solution = search.result()
        except ServerError:
            if search.best:
                reason = StopReason.STOP_REASON_CANCELLED
                deliver(line, cut_short(line.message, search.best, reason, search.started), outputs)
            raise
        return deliver(line, solution, outputs)
