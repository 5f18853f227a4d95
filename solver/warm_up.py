"""Loads the compiled kernels, or compiles them on the first run, before any clock starts."""

from collections.abc import Callable
from contextlib import suppress
from threading import Event, Lock

_lock = Lock()
_warm = Event()


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Calls `on_compile` first if the kernels are not on disk yet."""
    with _lock:
        if _warm.is_set():
            return
        from taktline.heuristics.kernel import cache_folder
        from taktline.heuristics.rehearsal import rehearse

        folder = cache_folder()
        receipt = folder / "compiled" if folder else None
        if on_compile and not (receipt and receipt.exists()):
            on_compile()
        rehearse()
        if receipt:
            with suppress(OSError):
                receipt.touch()
        _warm.set()
