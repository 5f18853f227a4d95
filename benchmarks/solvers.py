"""The solvers that can be measured, each behind the same call."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Event

import taktline
from benchmarks.records import OWN_SERVER, RunSettings
from taktline.model.options import Keywords
from taktline.server.listener import Server
from taktline.v1.line_pb2 import Line
from taktline.v1.solution_pb2 import Engine, Solution
from taktline.wire.address import Address

ENGINES = {"taktline": "hybrid", "cp-sat": "cp", "ip": "ip"}
"""The solvers that `solve` offers by name, and so a server too."""
_ALL = frozenset(Engine.values()) - {Engine.ENGINE_UNSPECIFIED, Engine.ENGINE_INTEGER_PROGRAM}
ABLATIONS = {
    "no-genetic": _ALL - {Engine.ENGINE_GENETIC_SEARCH},
    "no-cp-sat": _ALL - {Engine.ENGINE_CP_SAT},
    "construction": frozenset({Engine.ENGINE_CONSTRUCTION}),
}
SOLVERS = (*ENGINES, "didppy", *ABLATIONS)

OnIncumbent = Callable[[Solution], None]


@contextmanager
def prepared(settings: RunSettings) -> Iterator[Callable[[Line, OnIncumbent], Solution]]:
    """The solver, with its imports, its kernels and its connection ready before the clock runs."""
    with _solver(settings) as solve:
        yield partial(_run, solve, settings)


def _run(
    solve: Callable[..., Solution], settings: RunSettings, line: Line, listener: OnIncumbent
) -> Solution:
    cancel = Event()

    def on_incumbent(solution: Solution) -> None:
        listener(solution)
        if 0 < solution.workers <= (settings.enough or 0):
            cancel.set()

    if settings.enough and settings.solver != "didppy":
        solve = partial(solve, cancel=cancel)
    return solve(
        line,
        time_limit=settings.time_limit,
        threads=settings.threads,
        seed=settings.seed,
        on_incumbent=on_incumbent,
    )


@contextmanager
def _solver(settings: RunSettings) -> Iterator[Callable[..., Solution]]:
    if settings.solver == "didppy":
        from benchmarks.beam_search import solve_by_beam_search

        yield solve_by_beam_search
    elif settings.server:
        with _address(settings.server) as address, taktline.Client(address) as client:
            yield partial(client.solve, **_named(settings.solver))
    else:
        from taktline.solver.solve import solve, solve_with

        if settings.solver in ABLATIONS:
            yield partial(solve_with, ABLATIONS[settings.solver])
        else:
            yield partial(solve, **_named(settings.solver))


def _named(solver: str) -> Keywords:
    """A peer's time is that for the workers alone. Taktline's includes its levelling."""
    keywords = Keywords(engine=ENGINES[solver])
    return keywords if solver == "taktline" else keywords | Keywords(then=())


@contextmanager
def _address(server: str) -> Iterator[str]:
    if server != OWN_SERVER:
        yield server
        return
    with Server(Address("127.0.0.1", 0), taktline.solve) as own:
        yield str(own.address)
