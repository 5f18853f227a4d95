"""The solver in this process, loaded only when a command needs it."""

from collections.abc import Callable

from taktline.clients import terminal
from taktline.v1.solution_pb2 import Solution


def local_solver(needs_kernels: bool = True) -> Callable[..., Solution]:
    """`taktline.solve`, ready to start. It says so if that takes the one-time compile."""
    from taktline.solver.solve import solve
    from taktline.solver.warm_up import warm_up

    if needs_kernels:
        warm_up(on_compile=_announce)
    return solve


def _announce() -> None:
    terminal.tell("Compiling the search. This happens once, and takes under a minute.")
