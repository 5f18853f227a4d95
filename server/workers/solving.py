"""What a worker does with a request, wherever it runs."""

import json
from collections.abc import Callable
from importlib import import_module
from threading import Event

from taktline.model.errors import InputError
from taktline.server.monitoring.logs import origin
from taktline.server.workers.messages import Kind, WorkerMessage
from taktline.v1.line_pb2 import Line, Task
from taktline.v1.service_pb2 import SolveRequest
from taktline.v1.solution_pb2 import Solution
from taktline.wire.options import keywords_of

Solve = Callable[..., Solution]


def warm_solver(on_compile: Callable[[], None] | None = None) -> Solve:
    """`taktline.solve`, with all loaded that it would otherwise load on a caller's time."""
    from taktline.solver.solve import solve
    from taktline.solver.warm_up import warm_up

    warm_up(on_compile)
    import_module("taktline.heuristics.genetic.population")
    line = Line(cycle_time=5, tasks=[Task(id=name, duration=3) for name in "abc"])
    for engine in ("hybrid", "cp"):
        solve(line, engine=engine, threads=1)
    return solve


def run_request(
    solve: Solve, payload: bytes, send: Callable[[WorkerMessage], None], cancel: Event
) -> None:
    """Sends the incumbents, and then a last message whatever happens."""

    def on_incumbent(solution: Solution) -> None:
        send(WorkerMessage(Kind.INCUMBENT, solution.SerializeToString()))

    try:
        request = SolveRequest.FromString(payload)
        keywords = keywords_of(request.options)
        solution = solve(request.line, **keywords, on_incumbent=on_incumbent, cancel=cancel)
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
