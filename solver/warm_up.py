"""Loads the compiled kernels, or has them compiled on the first run, before any clock starts."""

from collections.abc import Callable
from functools import cache
from threading import Event
from typing import TYPE_CHECKING

from taktline.solver.cores import usable_cores
from taktline.solver.garbage import collection_paused

if TYPE_CHECKING:
    from taktline.heuristics.kernels.loader import KernelLoader


def warm_up(on_compile: Callable[[], None] | None = None, cancel: Event | None = None) -> bool:
    """Loads the kernels, and says False if cancelled. Calls `on_compile` before any wait."""
    loader = _loader()
    if loader.is_compiled():
        with collection_paused():
            return loader.load(lambda: False)
    cancel = cancel or Event()
    if on_compile and not cancel.is_set():
        on_compile()
    loader.start_compiler(usable_cores())
    return loader.load(cancel.is_set)


def kernels_are_compiled() -> bool:
    """Whether `warm_up` would have nothing to wait for."""
    return _loader().is_compiled()


def compile_in_background() -> None:
    """Starts the compile in a process that outlives this one, and gives way to a search."""
    _loader().start_compiler(usable_cores(), low_priority=True)


@cache
@collection_paused()
def _loader() -> "KernelLoader":
    from taktline.heuristics.kernels.cache import cache_folder
    from taktline.heuristics.kernels.loader import KernelLoader

    return KernelLoader("taktline.heuristics.compile_kernels", cache_folder())
