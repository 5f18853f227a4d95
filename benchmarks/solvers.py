"""The solvers that can be measured, each behind the same call."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import taktline
from benchmarks.records import OWN_SERVER, RunSettings
from benchmarks.timing import Solve
from taktline.model.options import ENGINE_CHOICES, Keywords
from taktline.v1.solution_pb2 import Engine
from taktline.wire.address import Address

ENGINES = {"taktline": "hybrid", "cp-sat": "cp", "ip": "ip"}
"""The solvers that `solve` offers by name, and so a server too."""
EACH_LEFT_OUT = "each-left-out"
"""This word stands for all the ablations."""


def engine_name(engine: Engine.ValueType) -> str:
    """The engine's name in the benchmark, such as "beam-search"."""
    return Engine.Name(engine).removeprefix("ENGINE_").lower().replace("_", "-")


_HYBRID = ENGINE_CHOICES["hybrid"]
ABLATIONS = {f"no-{engine_name(engine)}": _HYBRID - {engine} for engine in sorted(_HYBRID)}
SOLVERS = (*ENGINES, "didppy", *ABLATIONS)


@contextmanager
def prepared(settings: RunSettings) -> Iterator[Solve]:
    """The solver, with its imports, its kernels and its connection ready before the clock runs."""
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
    from taktline.server.listener import Server

    with Server(Address("127.0.0.1", 0), taktline.solve) as own:
        yield str(own.address)
