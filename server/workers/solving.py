"""What a worker does with a request, wherever it runs."""

import json
from collections.abc import Callable
from functools import partial
from importlib import import_module
from threading import Event
from typing import NamedTuple

from taktline.model.errors import InputError
from taktline.server.monitoring.logs import origin
from taktline.server.workers.messages import Kind, WorkerMessage
from taktline.v1.line_pb2 import Line, Order, Spacing, Task
from taktline.v1.service_pb2 import SubmitJobRequest
from taktline.v1.solution_pb2 import Solution
from taktline.wire.options import keywords_of, sequence_keywords

Solve = Callable[..., Solution]


class Solver(NamedTuple):
    """The functions that a worker runs: `taktline.solve` and `taktline.sequence`, or their like."""

    solve: Solve
    sequence: Solve

    def search_for(self, request: SubmitJobRequest) -> Solve:
        """The request's search, which takes `on_incumbent` and `cancel`."""
        if not request.HasField("sequence"):
            return partial(self.solve, request.line, **keywords_of(request.options))
        given = request.sequence.solution if request.sequence.HasField("solution") else None
        return partial(self.sequence, request.line, given, **sequence_keywords(request.options))


def warm_solver(on_compile: Callable[[], None] | None = None) -> Solver:
    """The real solver, with all loaded that it would otherwise load on a caller's time."""
    from taktline.solver.sequence import sequence
    from taktline.solver.solve import solve
    from taktline.solver.warm_up import warm_up

    warm_up(on_compile)
    import_module("taktline.heuristics.genetic.population")
    line = Line(cycle_time=5, tasks=[Task(id=name, duration=3) for name in "abc"])
    for engine in ("hybrid", "cp"):
        solve(line, engine=engine, threads=1)
    line.orders.extend([Order(id="a", options=["roof"], quantity=2), Order(id="b")])
    line.spacing.append(Spacing(when="roof", at_most=1, out_of=2))
    sequence(line, solve(line, threads=1), threads=1)
    return Solver(solve, sequence)


def run_request(
    solver: Solver, payload: bytes, send: Callable[[WorkerMessage], None], cancel: Event
) -> None:
    """Sends the incumbents, and then a last message whatever happens."""

    def on_incumbent(solution: Solution) -> None:
        send(WorkerMessage(Kind.INCUMBENT, solution.SerializeToString()))

    try:
        search = solver.search_for(SubmitJobRequest.FromString(payload))
        solution = search(on_incumbent=on_incumbent, cancel=cancel)
        last = WorkerMessage(Kind.RESULT, solution.SerializeToString())
    except InputError as error:
        last = WorkerMessage(Kind.REFUSED, json.dumps(error.faults).encode())
    except Exception as error:
        last = failure(error)
    send(last)


def failure(error: BaseException) -> WorkerMessage:
    """The message for an exception: its text for the caller, and its origin for the log."""
    account = [f"{type(error).__name__}: {error}", origin(error)]
    return WorkerMessage(Kind.FAILED, json.dumps(account).encode())
