"""What `taktline solve` does once it has its line."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from taktline.clients import progress, terminal
from taktline.clients.errors import ServerError
from taktline.clients.exits import ExitCode
from taktline.clients.interrupts import stop_request
from taktline.clients.local import local_solver
from taktline.clients.summary import solution_rows
from taktline.formats.json_writer import to_json
from taktline.formats.solutions import write_solution
from taktline.model.errors import InputError
from taktline.server.background import BackgroundSolve, cut_short
from taktline.server.options import Keywords, option_faults, seconds_allowed
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Solution, StopReason

WIDTH_OF_FILES = 100


def run(
    line: Line, keywords: Keywords, server: str | None, as_json: bool, output: Path | None
) -> ExitCode:
    if faults := option_faults(keywords):
        raise InputError(faults)
    with _solver(server, keywords) as solve, stop_request() as cancel:
        search = BackgroundSolve(partial(solve, line, **keywords), cancel)
        progress.follow(search, seconds_allowed(keywords))
        try:
            solution = search.result()
        except ServerError:
            if search.best:
                reason = StopReason.STOP_REASON_CANCELLED
                best = cut_short(line, search.best, reason, search.started)
                _deliver(line, best, as_json, output)
            raise
        _deliver(line, solution, as_json, output)
    return ExitCode.BALANCE if solution.balance.assignments else ExitCode.NO_BALANCE


@contextmanager
def _solver(server: str | None, keywords: Keywords) -> Iterator[Callable[..., Solution]]:
    if server is None:
        yield local_solver(needs_kernels=keywords["engine"] != "cp")
        return
    from taktline.clients.client import Client

    with Client(server) as client:
        yield client.solve


def _deliver(line: Line, solution: Solution, as_json: bool, output: Path | None) -> None:
    try:
        if output:
            write_solution(solution, output)
    except InputError:
        terminal.tell("The solution could not be saved, so it goes to standard output as JSON.")
        as_json = True
        raise
    finally:
        if as_json:
            terminal.show(to_json(solution).splitlines())
        else:
            width = terminal.width(sys.stdout) or WIDTH_OF_FILES
            terminal.show(solution_rows(line, solution, width))
